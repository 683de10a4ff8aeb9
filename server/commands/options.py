"""The options that commands share, and the study that they add up to."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from morphohub.samples import STUDY_FILE

if TYPE_CHECKING:
    from morphohub.design import Study

StudyName = Annotated[
    str | None, Argument(metavar="[STUDY]", help="A study file or a sample's name.", show_default=False)
]
Buildings = Annotated[
    Path | None, Option("--buildings", metavar="FILE", help="COMPAS JSON, .3dm, GeoJSON or a shapefile.")
]
Context = Annotated[
    Path | None, Option("--context", metavar="FILE", help="What shades them, in the same formats.")
]
Layers = Annotated[
    list[str] | None, Option("--layer", metavar="NAME", help="Of a .3dm, with its sublayers; repeatable.")
]
ContextLayers = Annotated[
    list[str] | None, Option("--context-layer", metavar="NAME", help="The same, for the context.")
]
Height = Annotated[
    float | None, Option("--height", metavar="M", help="For footprints that have none, in metres.")
]
Units = Annotated[
    str | None, Option("--units", metavar="NAME", help="Of geometry that states none, such as mm.")
]
WeatherFile = Annotated[
    Path | None, Option("--weather", metavar="FILE", help="An EPW file, or a .zip with one.")
]
Engine = Annotated[
    str | None, Option("--engine", metavar="NAME", help="What gives the demand: energyplus or fast.")
]
Target = Annotated[str | None, Option("--target", metavar="0.9", help="Carbon reduction, as a fraction.")]
Assignments = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="Any study key; repeatable.")
]
EnergyPlus = Annotated[Path | None, Option("--energyplus", metavar="PATH", help="Your own EnergyPlus 25.2.")]
Out = Annotated[Path | None, Option("--out", metavar="DIR", help="Where files go.")]
AsJson = Annotated[bool, Option("--json", help="Print one JSON document and nothing else.")]
NoCache = Annotated[bool, Option("--no-cache", help="Compute every stage again.")]


def default_folder(command: str, study: str | Path | None) -> Path:
    """Where files go without --out."""
    path = Path(study or "design").absolute()
    return Path("morphohub-out", f"{path.parent.name if path.name == STUDY_FILE else path.stem}-{command}")


def load_study(
    name: str | None,
    assignments: list[str] | None,
    *,
    buildings: Path | None = None,
    context: Path | None = None,
    layers: list[str] | None = None,
    context_layers: list[str] | None = None,
    height_m: float | None = None,
    units: str | None = None,
    weather: Path | None = None,
    engine: str | None = None,
    target: str | None = None,
    energyplus: Path | None = None,
) -> "Study":
    from morphohub.design import Study
    from morphohub.design.keys import parse_assignments, parse_value
    from morphohub.energy.demand.energyplus.pool import EXECUTABLE_VARIABLE, own_executable

    if energyplus:
        os.environ[EXECUTABLE_VARIABLE] = str(energyplus.absolute())
        own_executable()
    flags = {
        "massing.buildings_file": buildings,
        "massing.context_file": context,
        "massing.layers": layers or None,
        "massing.context_layers": context_layers or None,
        "massing.footprint_height_m": height_m,
        "massing.units": units,
        "site.weather": weather,
        "demand.engine": engine and engine.lower(),
        "hub.target": target and parse_value(target),
    }
    keys = parse_assignments(assignments or []) | {
        key: value for key, value in flags.items() if value is not None
    }
    return (Study.load(name) if name else Study.from_preset()).with_keys(keys)
