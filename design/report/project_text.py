"""The words for a real project, whose result has a `place`."""

from morphohub.design.report.life_text import objective_sentence, seeks_whole_life
from morphohub.design.report.text import change_phrase, rounded, whole_percent
from morphohub.design.results.document import Result
from morphohub.energy.hub.settings import NO_TARGET
from morphohub.energy.library.places import Place, place_name

KBTU_FT2_PER_KWH_M2 = 3.412142 * 0.3048**2
PRICES_ASSUMED = "prices assumed"
RENT_KEY = "economics.rent_per_m2"


def uses_us_units(result: Result) -> bool:
    return bool(result.place and result.place.country == "US")


def kbtu_ft2(kwh_m2: float) -> float:
    return kwh_m2 * KBTU_FT2_PER_KWH_M2


def intensity(kwh_m2: float, result: Result) -> str:
    """Write an energy use for a m² of floor, and in the US also for a square foot."""
    return f"{rounded(kwh_m2)} kWh/m²" + f" ({rounded(kbtu_ft2(kwh_m2))} kBtu/ft²)" * uses_us_units(result)


def energy_note(result: Result) -> str:
    """Say what stands under the energy use in a page's headline."""
    assert result.energy_use_kwh_m2 and result.baseline
    kwh_m2, baseline_kwh_m2 = result.energy_use_kwh_m2["total"], result.baseline.energy_use_kwh_m2
    us_units = f"{rounded(kbtu_ft2(kwh_m2))} kBtu/ft²; " * uses_us_units(result)
    return us_units + _against_baseline(kwh_m2, baseline_kwh_m2, f"{rounded(baseline_kwh_m2)} kWh/m²")


def cost_change_phrase(result: Result) -> str:
    assert result.cost and result.baseline
    return _against_baseline(result.cost.total, result.baseline.cost, rounded(result.baseline.cost, 4))


def _against_baseline(value: float, baseline: float, written: str) -> str:
    name = f"the baseline of {written}"
    return change_phrase(1 - value / baseline, name) if baseline > 0 else f"against {name}"


def place_phrase(result: Result) -> str:
    """Name the weather's station, and the place whose prices and buildings the library gave."""
    station = result.weather.place if result.weather else ""
    if not (place := result.place):
        return station
    where = f"{place_name(Place(**place.model_dump()))}; climate zone {place.climate_zone}"
    return where + f"; weather of {station}" * bool(station)


def uses_phrase(result: Result) -> str:
    areas_m2 = result.floor_area_by_use_m2 or {}
    if len(areas_m2) == 1:
        return next(iter(areas_m2))
    return ", ".join(f"{whole_percent(m2 / sum(areas_m2.values()))} {use}" for use, m2 in areas_m2.items())


def has_own_target(result: Result) -> bool:
    """Tell whether a target is worth a mention. Being no worse than the baseline is not, unless it fails."""
    if not (carbon := result.carbon) or result.status != "ok" or carbon.cap_kg_m2 is not None:
        return bool(carbon)
    return carbon.target > NO_TARGET and (carbon.target != 0 or carbon.reference == "fixed")


def investment_phrase(result: Result) -> str:
    if not (money := result.economics):
        return ""
    phrase, extra = f"{rounded(money.investment)} {result.currency} in plant", money.extra_investment
    if extra is None or abs(extra) < 0.5:
        return phrase
    phrase += f", {rounded(abs(extra))} {'more' if extra > 0 else 'less'} than the baseline"
    if extra > 0 and money.payback_years is not None:
        phrase += f"; pays back in {rounded(money.payback_years, 2)} years without interest"
    return phrase


def _rent_per_m2(result: Result) -> float:
    if result.profit is None or not (result.cost and result.floor_area_m2):
        return 0
    return round((result.profit + result.cost.total) / result.floor_area_m2, 4)


def has_own_rent(result: Result) -> bool:
    """Tell whether profit means something: it does with a rent that is not the library's."""
    return _rent_per_m2(result) > 0 and all(source.key != RENT_KEY for source in result.sources or ())


def profit_phrase(result: Result) -> str:
    if result.profit is None or (result.place and not has_own_rent(result)):
        return ""
    return f"{rounded(result.profit, 4)} {result.currency} a year: rent less the cost of energy"


def rent_sentence(result: Result) -> str:
    """Say what profit and fitness stand for where they rank designs, but the user gave no rent."""
    if seeks_whole_life(result):
        return objective_sentence(result)
    if not (result.place and result.cost) or has_own_rent(result):
        return ""
    if rent := _rent_per_m2(result):
        return (
            f"Profit and fitness rest on an assumed rent of {rounded(rent)} {result.currency} a m² and year, "
            f"and serve only to rank the designs; set {RENT_KEY} to your own."
        )
    return (
        "No rent is given, so profit and fitness are the cost of energy with a minus sign, and less floor "
        f"ranks higher; set {RENT_KEY} to weigh floor area."
    )
