"""The section that sets the options for a project's energy system side by side."""

from collections.abc import Callable
from typing import Any

from morphohub.design.report import project_text, text
from morphohub.design.report.sections.section import ResultSection, TextTable
from morphohub.design.report.text import name_and_unit, rounded
from morphohub.design.results.document import Result
from morphohub.design.results.system import OptionResult

TITLES = {
    "baseline": "Baseline",
    "chosen": "At your target",
    "cheapest": "Cheapest",
    "all_electric": "Cheapest all-electric",
    "lowest_carbon": "Lowest carbon",
}
SMALLEST_SIZE = 0.05
Cell = Callable[[OptionResult], str]


def _title(option: OptionResult, result: Result) -> str:
    return (
        "This design"
        if option.name == "chosen" and not project_text.has_own_target(result)
        else TITLES[option.name]
    )


def _payback(option: OptionResult) -> str:
    if option.yearly_saving is None:
        return ""
    if option.payback_years is None:
        return "no saving"
    return "at once" if option.payback_years < 0.05 else rounded(option.payback_years, 2)


def _figure_cells(result: Result) -> dict[str, Cell]:
    cells: dict[str, Cell] = {
        f"Cost, {result.currency} a year": lambda o: rounded(o.cost or 0, 4),
        f"Investment, {result.currency}": lambda o: rounded(o.investment or 0),
        "Payback, years": _payback,
        "Carbon, kg/m² a year": lambda o: rounded(o.carbon_kg_m2 or 0),
        "Against the baseline": lambda o: "" if o.reduction is None else text.signed_percent(-o.reduction),
        "Energy use, kWh/m²": lambda o: rounded(o.energy_use_kwh_m2 or 0),
    }
    if project_text.uses_us_units(result):
        cells["Energy use, kBtu/ft²"] = lambda o: rounded(project_text.kbtu_ft2(o.energy_use_kwh_m2 or 0))
    return cells


def _life_cells(result: Result) -> dict[str, Cell]:
    def cell(value: float | None) -> str:
        return "" if value is None else rounded(value, 4)

    return {
        "Whole-life carbon, kg/m²": lambda o: cell(o.whole_life_carbon_kg_m2),
        f"Whole-life cost, {result.currency}/m²": lambda o: cell(o.whole_life_cost_per_m2),
    }


def _size_cells(options: list[OptionResult]) -> dict[str, Cell]:
    def cell(size: float | None) -> str:
        return rounded(size) if size and size >= SMALLEST_SIZE else "none"

    def of_size(key: str) -> Cell:
        return lambda option: cell((option.sizes or {}).get(key))

    sizes = (pair for option in options for pair in (option.sizes or {}).items())
    built = dict.fromkeys(key for key, size in sizes if size >= SMALLEST_SIZE)
    cells = {", ".join(filter(None, name_and_unit(key))): of_size(key) for key in built if key != "pv_m2"}
    if "pv_m2" in built:
        cells |= {"PV, kWp": lambda option: cell(option.pv_kwp), "PV, m²": of_size("pv_m2")}
    return cells


def _rows(cells: dict[str, Cell], options: list[OptionResult]) -> list[list[str]]:
    rows = [[name, *("" if each.why_not else cell(each) for each in options)] for name, cell in cells.items()]
    return [row for row in rows if any(row[1:])]


def _table(result: Result) -> TextTable | None:
    if not (options := [option for option in result.options or () if not option.why_not]):
        return None
    titles = [_title(option, result) + " *" * option.chosen for option in options]
    return ["Options (* is the system above)", *titles], _rows(_figure_cells(result), options)


def _remarks(result: Result) -> list[str]:
    """Say why an option cannot be had, and pass on what its sizing warned of."""
    options = [(_title(option, result), option) for option in result.options or ()]
    return [
        *(f"{title} cannot be had: {option.why_not}" for title, option in options if option.why_not),
        *(f"{title}: {warning}" for title, option in options for warning in option.warnings or ()),
    ]


def _view(result: Result) -> dict[str, Any] | None:
    if not (result.place and result.sizes):
        return None
    options = result.options or []
    return {
        "columns": [(_title(option, result), option) for option in options],
        "groups": [
            _rows(_figure_cells(result) | _life_cells(result), options),
            _rows(_size_cells(options), options),
        ],
        "remarks": _remarks(result),
    }


OPTIONS = ResultSection(
    "options",
    "Options for the energy system",
    _table,
    view=_view,
    card_at="top",
    remarks=_remarks,
)
