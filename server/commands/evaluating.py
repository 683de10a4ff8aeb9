"""Commands for one design."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from morphohub.server.commands import options
from morphohub.server.commands.options import load_study

if TYPE_CHECKING:
    from morphohub.design.evaluation import Evaluation, Progress


def evaluate(
    study: options.StudyName = None,
    buildings: options.Buildings = None,
    context: options.Context = None,
    layers: options.Layers = None,
    context_layers: options.ContextLayers = None,
    height_m: options.Height = None,
    units: options.Units = None,
    weather: options.WeatherFile = None,
    engine: options.Engine = None,
    target: options.Target = None,
    assignments: options.Assignments = None,
    energyplus: options.EnergyPlus = None,
    out: options.Out = None,
    as_json: options.AsJson = False,
    no_cache: options.NoCache = False,
) -> None:
    """Evaluate one design: sun, demand and energy system."""
    from morphohub.design import evaluate_in_full

    loaded = load_study(
        study,
        assignments,
        buildings=buildings,
        context=context,
        layers=layers,
        context_layers=context_layers,
        height_m=height_m,
        units=units,
        weather=weather,
        engine=engine,
        target=target,
        energyplus=energyplus,
    )
    # A program that asks for JSON, perhaps a thousand times, wants no files that it did not ask for.
    out = out or (None if as_json else options.default_folder("evaluate", study or buildings))
    _present(lambda progress: evaluate_in_full(loaded, cache=not no_cache, progress=progress), out, as_json)


def solar(
    study: options.StudyName = None,
    buildings: options.Buildings = None,
    context: options.Context = None,
    layers: options.Layers = None,
    context_layers: options.ContextLayers = None,
    height_m: options.Height = None,
    units: options.Units = None,
    weather: options.WeatherFile = None,
    assignments: options.Assignments = None,
    out: options.Out = None,
    as_json: options.AsJson = False,
    no_cache: options.NoCache = False,
) -> None:
    """Trace the sun on every roof and wall."""
    from morphohub.design import evaluate_solar

    loaded = load_study(
        study,
        assignments,
        buildings=buildings,
        context=context,
        layers=layers,
        context_layers=context_layers,
        height_m=height_m,
        units=units,
        weather=weather,
    )
    _present(lambda progress: evaluate_solar(loaded, cache=not no_cache, progress=progress), out, as_json)


def hub(
    profiles: Annotated[
        Path,
        Argument(
            metavar="PROFILES.csv", help="8,760 rows of heating_kw, cooling_kw, electricity_kw and W/m²."
        ),
    ],
    floor_area: Annotated[
        float, Option(metavar="M2", help="The floor area that the carbon target counts on.")
    ],
    surfaces: Annotated[
        Path | None, Option(metavar="FILE", help="CSV of name and area_m2 that PV may cover.")
    ] = None,
    study: Annotated[str | None, Option(metavar="FILE", help="A study whose prices and plant apply.")] = None,
    target: options.Target = None,
    assignments: options.Assignments = None,
    out: options.Out = None,
    as_json: options.AsJson = False,
    no_cache: options.NoCache = False,
) -> None:
    """Size an energy system for hourly profiles of your own."""
    from morphohub.design.profiles import evaluate_profiles

    loaded = load_study(study, assignments, target=target)

    def run(progress: "Progress") -> "Evaluation":
        progress("Sizing the energy system", None)
        return evaluate_profiles(loaded, profiles, surfaces, floor_area)

    _present(run, out, as_json)


def _present(run: Callable[["Progress"], "Evaluation"], out: Path | None, as_json: bool) -> None:
    from morphohub.design import write_outputs
    from morphohub.design.files import make_folder
    from morphohub.server import terminal

    if out:
        make_folder(out)
    with terminal.progress_line() as progress:
        evaluation = run(progress)
    if as_json:
        terminal.print_json(evaluation.result.to_dict())
    else:
        terminal.print_result(evaluation.result)
    if out:
        terminal.name_report(write_outputs(evaluation, out), as_json)


def report(
    folder: Annotated[Path, Argument(metavar="DIR", help="A folder that holds a result.json.")],
    out: options.Out = None,
) -> None:
    """Build the report of saved results again."""
    from morphohub.design.report.saved import rebuild_report
    from morphohub.server import terminal

    terminal.name_report(rebuild_report(folder, out))
