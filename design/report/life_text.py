"""The words for whole-life carbon and cost, and for the objective that they can be."""

from morphohub.design.report.text import percent, rounded, whole_percent
from morphohub.design.results.document import Result

RATES_ASSUMED = "rates assumed"


def summary_phrase(result: Result) -> str:
    life = result.whole_life
    assert life
    carbon, assumed = life.carbon_kg_m2, f" ({RATES_ASSUMED})" * life.rates_assumed
    return (
        f"{rounded(carbon.total)} kg/m² of carbon, {rounded(carbon.total - carbon.operation)} embodied; "
        f"cost {rounded(life.cost_per_m2.total)} {result.currency}/m²{assumed}"
    )


def scope_sentence(result: Result) -> str:
    """Say what the figures leave out where that is the fabric, or some of it."""
    if not (life := result.whole_life) or life.standing_share == 0:
        return ""
    if life.standing_share is None:
        return "Profiles have no fabric, so the whole life is that of the plant and its operation."
    standing = whole_percent(round(life.standing_share, 6))
    return (
        f"{standing} of the floor already stands. The whole life counts only its "
        "replacements, and any insulation, windows or shades that the study adds."
    )


def notes(result: Result) -> list[str]:
    life = result.whole_life
    assert life
    money = result.currency
    said = [
        f"The structure is {life.structure_type}. Fit-out, partitions, ducts, pipes, lifts, fees and land "
        "are left out." * bool(life.structure_type),
        f"Costs are discounted at {percent(life.interest)} a year; building it costs "
        f"{rounded(life.first_cost_per_m2)} {money}/m².",
        "The fabric's rates are assumed, as no open source was found: give your own in whole_life.rates."
        * life.rates_assumed,
        f"Each cost includes {rounded(life.carbon_price_per_t)} {money} for a tonne of its carbon."
        * bool(life.carbon_price_per_t),
        f"On average, the grid has {whole_percent(life.grid_share)} of its first year's carbon.",
        f"Timber stores {rounded(life.biogenic_kg_m2)} kg/m² of biogenic CO2, which is not taken off."
        * bool(life.biogenic_kg_m2),
    ]
    return [note for note in said if note]


def seeks_whole_life(result: Result | None) -> bool:
    return bool(result and result.whole_life and result.objective != "profit")


def objective_sentence(result: Result) -> str:
    """Say what ranks the designs, where that is not the profit."""
    if not (seeks_whole_life(result) and (life := result.whole_life)):
        return ""
    if result.objective == "whole_life_carbon":
        return f"Fitness is the carbon of {life.years} years, in kg for a m² of floor, with a minus sign."
    return (
        f"Fitness is the cost of {life.years} years, in {result.currency} for a m² of floor, with a minus "
        f"sign{f' ({RATES_ASSUMED})' * life.rates_assumed}."
    )


def fitness_unit(result: Result | None, currency: str) -> str:
    if not (result and seeks_whole_life(result)):
        return f"{currency} a year"
    return "kg/m²" if result.objective == "whole_life_carbon" else f"{currency}/m²"


def card_figures(result: Result) -> dict[str, tuple[float, str]]:
    """Give the figures of a design's card in a search, each with its unit."""
    floor = {"Floor area": (result.floor_area_m2 or 0, "m²")}
    if seeks_whole_life(result) and (life := result.whole_life):
        cost = {"Whole-life cost": (life.cost_per_m2.total, f"{result.currency}/m²")}
        carbon = {"Whole-life carbon": (life.carbon_kg_m2.total, "kg/m²")}
        figures = carbon | cost if result.objective == "whole_life_carbon" else cost | carbon
        figures["Energy use"] = round((result.energy_use_kwh_m2 or {}).get("total", 0), 1), "kWh/m²"
        figures["PV"] = round(result.pv.kwp if result.pv else 0), "kWp"
        return figures | floor | ({"sDA": (100 * result.daylight.sda, "%")} if result.daylight else {})
    energy_cost = result.cost.total if result.cost else 0
    return {
        "Profit": (result.profit or 0, result.currency),
        "Energy cost": (energy_cost, result.currency),
    } | floor
