"""The result document. Money, energy and carbon are per year."""

from collections.abc import Sequence
from typing import Any, Literal

from pydantic import model_validator

from morphohub.design.results.json_document import JsonDocument
from morphohub.design.results.reading import ReadingResult
from morphohub.design.results.site import (
    BuildingResult,
    ComfortResult,
    DaylightResult,
    PlaceResult,
    SourceResult,
    SurfaceResult,
    WeatherResult,
)
from morphohub.design.results.system import (
    Autonomy,
    BaselineResult,
    CarbonResult,
    Check,
    Cost,
    EconomicsResult,
    InsulationResult,
    OptionResult,
    PvResult,
    SolverResult,
    YearResult,
)
from morphohub.design.results.urban_form import Indicators
from morphohub.design.results.whole_life import WholeLifeResult
from morphohub.design.study.keys import flattened

INVALID_FITNESS = -1e15
LOWEST_VALID_FITNESS = -1e14
"""Both are arbitrary. They only rank every invalid design below every valid one."""
_FIGURES = (
    "fitness",
    "profit",
    "floor_area_m2",
    "cost.",
    "carbon.",
    "economics.",
    "autonomy.",
    "indicators.",
    "demand_kwh.",
    "sizes.",
    "energy_use_kwh_m2.",
    "baseline.",
    "pv.",
    "whole_life.carbon_kg_m2.",
    "whole_life.cost_per_m2.",
    "daylight.",
    "comfort.overheated_hours",
)
"""The starts of the dotted names that a table of designs shows."""


class Result(JsonDocument):
    """A field that does not apply, such as `cost` after the solar stage alone, is left out of the JSON."""

    format: int = 1
    engine: str | None = None
    currency: str
    status: Literal["ok", "target_missed", "invalid"] = "ok"
    fitness: float | None = None
    """To maximise: the `objective`, less a penalty on carbon above the target."""
    profit: float | None = None
    """Rent less the cost of the energy system."""
    floor_area_m2: float | None = None
    buildings: list[BuildingResult] = []
    surfaces: list[SurfaceResult] = []
    indicators: Indicators | None = None
    demand_kwh: dict[str, float] | None = None
    peak_kw: dict[str, float] | None = None
    """The highest hour of each end use."""
    sizes: dict[str, float] | None = None
    cost: Cost | None = None
    carbon: CarbonResult | None = None
    energy_use_kwh_m2: dict[str, float] | None = None
    """Fuel, bought heat and electricity used before the site's own generation: by end use, and `total`."""
    baseline: BaselineResult | None = None
    pv: PvResult | None = None
    check: Check | None = None
    economics: EconomicsResult | None = None
    autonomy: Autonomy | None = None
    insulation: list[InsulationResult] | None = None
    years: list[YearResult] | None = None
    """With several years, cost and carbon are weighted over them, and demand and sun are the first one's."""
    solver: SolverResult | None = None
    weather: WeatherResult | None = None
    floor_area_by_use_m2: dict[str, float] | None = None
    options: list[OptionResult] | None = None
    """Other systems for the same demand. They are sized only for a report."""
    warnings: list[str] = []
    timings_s: dict[str, float] = {}
    place: PlaceResult | None = None
    sources: list[SourceResult] | None = None
    prices_assumed: bool | None = None
    """Under `local`: whether the price of electricity or of gas is a fallback, not the place's own."""
    daylight: DaylightResult | None = None
    comfort: ComfortResult | None = None
    whole_life: WholeLifeResult | None = None
    objective: Literal["profit", "whole_life_cost", "whole_life_carbon"] | None = None
    """What `fitness` is made from. Without `whole_life` it is the profit, and is left out."""
    reading: ReadingResult | None = None
    """How the geometry was read."""

    @model_validator(mode="before")
    @classmethod
    def _without_pv_meshes(cls, given: Any) -> Any:
        """Read a server's answer that includes meshes, where `pv` lists surfaces."""
        if isinstance(given, dict) and isinstance(given.get("pv"), list):
            return given | {"pv": given.get("pv_total")}
        return given

    @property
    def score(self) -> float:
        """Give the fitness for ranking, which is lowest of all where there is none."""
        return INVALID_FITNESS if self.fitness is None else self.fitness

    def figures(self) -> dict[str, float]:
        """Collect the main figures. An invalid design has none, as its fitness would flatten every axis."""
        fields = set() if self.status == "invalid" else {name.partition(".")[0] for name in _FIGURES}
        return {
            name: value
            for name, value in flattened(self.model_dump(include=fields))
            if name.startswith(_FIGURES) and isinstance(value, int | float)
        }

    def to_dataframe(self) -> Any:
        """Give the main figures as one row, with the columns that a sweep has."""
        return dataframe_of([self])

    def _repr_html_(self) -> str:
        from morphohub.design.report.notebook import result_html

        return result_html(self)


def dataframe_of(results: Sequence[Result]) -> Any:
    """Make a row for each design, numbered from 1 as in the report: its variables, then its figures."""
    import pandas as pd

    rows = [
        {"status": result.status, "reason": result.warnings[0] if result.status == "invalid" else ""}
        | result.figures()
        for result in results
    ]
    taken = {name for row in rows for name in row}
    # A variable may have the name of a figure, such as `floor_area_m2`. It then gets the CSV prefix.
    rows = [
        {"in:" * (name in taken) + name: value for name, value in getattr(result, "variables", {}).items()}
        | row
        for result, row in zip(results, rows, strict=True)
    ]
    return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="design"))
