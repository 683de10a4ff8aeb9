"""Numbers and names as a person would write them."""

import math

from morphohub.design.result import Cost, Result

_UNITS = {"m": "m", "m2": "m²", "kw": "kW", "kwh": "kWh"}
_NAMES = {"pv": "PV", "chp": "CHP", "network": "heat network"}


def rounded(value: float, digits: int = 3) -> str:
    """To `digits` significant figures, with thousands separators."""
    if abs(value) < 0.005:
        return "0"
    decimals = min(digits - 1 - math.floor(math.log10(abs(value))), 2)
    text = f"{round(value, decimals):,.{max(decimals, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def percent(share: float) -> str:
    return f"{round(share * 100, 1) + 0.0:g}%"


def name_of(key: str) -> str:
    """`heat_pump` as `Heat pump`."""
    words = " ".join(_NAMES.get(word, word) for word in key.split("_"))
    return words[0].upper() + words[1:]


def name_and_unit(key: str) -> tuple[str, str]:
    """`heat_pump_kw` as `Heat pump` and `kW`."""
    name, _, unit = key.rpartition("_")
    return (name_of(name), _UNITS[unit]) if unit in _UNITS else (name_of(key), "")


def carrier_noun(carrier: str) -> str:
    """The carrier `heating` also serves hot water, so it is not named after one end use."""
    return "heat" if carrier == "heating" else carrier


def cost_parts(cost: Cost) -> dict[str, float]:
    """With the signs by which they add up to the total, which comes last."""
    parts = cost.model_dump(exclude={"total"} if cost.credits else {"total", "credits"})
    signed = parts | {"sales": -cost.sales, "total": cost.total}
    return {name_of(name): value for name, value in signed.items()}


def _change(reduction: float) -> str:
    return f"{percent(abs(reduction))} {'below' if reduction >= 0 else 'above'} the reference"


def target_sentence(result: Result) -> str:
    if result.carbon is None:
        return ""
    change = _change(result.carbon.reduction)
    verdict = "met" if result.status == "ok" else "out of reach"
    if result.sizes and result.status == "ok" and abs(result.carbon.reduction - result.carbon.target) < 5e-4:
        return f"meets the target: {percent(result.carbon.target)} less"
    return f"{change}; target {percent(result.carbon.target)} {verdict}" if result.sizes else change


def carbon_sentence(result: Result) -> str:
    return f"{rounded(result.carbon.kg_m2)} kg/m² a year, {target_sentence(result)}" if result.carbon else ""


def reach_sentence(result: Result) -> str:
    """What lies beyond the target: the price of a further tonne, the highest target and any credits."""
    if not (result.sizes and (carbon := result.carbon)):
        return ""
    parts = []
    if carbon.credits_kg_m2:
        parts.append(f"Credits cover {rounded(carbon.credits_kg_m2)} kg/m².")
    if carbon.price_per_t >= 0.005 and result.status == "ok":
        parts.append(f"One tonne less would cost {rounded(carbon.price_per_t)} {result.currency}.")
    if carbon.highest_target is not None:
        parts.append(f"The highest target within reach is {percent(carbon.highest_target)}.")
    return " ".join(parts)


def time_sentence(result: Result) -> str:
    """The days that the system was sized on, and how it fares in all hours if that was checked."""
    if not (solver := result.solver):
        return ""
    days = (
        "all 8,760 hours" if solver.time == "full_year" else f"{solver.days} {solver.time.replace('_', ' ')}"
    )
    if not (check := result.check):
        return f"Sized on {days}."
    rounds = f", in {check.rounds} rounds" if check.rounds > 1 else ""
    unmet = (
        f"{rounded(check.unmet_kwh)} kWh unmet in {check.unmet_hours:,} h"
        if check.unmet_hours
        else "no unmet demand"
    )
    return (
        f"Sized on {days}{rounds}. Run through all 8,760 hours: {rounded(check.cost, 4)} {result.currency}, "
        f"{rounded(check.carbon_kg_m2)} kg/m² ({_change(check.reduction)}) and {unmet}."
    )


def system_sentence(result: Result) -> str:
    if result.sizes is None:
        return "Priced with a gas boiler, a chiller and the grid."
    parts = []
    for key, size in result.sizes.items():
        name, unit = name_and_unit(key)
        if size >= 0.005:
            amount = f"{rounded(size)} {unit}".rstrip()
            parts.append(f"{amount} of {name if name.isupper() else name.lower()}")
    return f"{', '.join(parts)} and the grid." if parts else "The grid alone."
