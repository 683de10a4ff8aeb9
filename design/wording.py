"""Numbers and names as a person would write them."""

import math

from morphohub.design.result import Result

_UNITS = {"m2": "m²", "kw": "kW", "kwh": "kWh"}
_NAMES = {"pv": "PV", "chp": "CHP"}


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


def target_sentence(result: Result) -> str:
    if result.carbon is None:
        return ""
    side = "below" if result.carbon.reduction >= 0 else "above"
    change = f"{percent(abs(result.carbon.reduction))} {side} the reference"
    verdict = "met" if result.status == "ok" else "out of reach"
    if result.sizes and result.status == "ok" and abs(result.carbon.reduction - result.carbon.target) < 5e-4:
        return f"meets the target: {percent(result.carbon.target)} less"
    return f"{change}; target {percent(result.carbon.target)} {verdict}" if result.sizes else change


def carbon_sentence(result: Result) -> str:
    return f"{rounded(result.carbon.kg_m2)} kg/m² a year, {target_sentence(result)}" if result.carbon else ""


def system_sentence(result: Result) -> str:
    if result.sizes is None:
        return "Priced with a gas boiler, a chiller and the grid."
    parts = []
    for key, size in result.sizes.items():
        name, unit = name_and_unit(key)
        parts += (
            [f"{rounded(size)} {unit} of {name if name.isupper() else name.lower()}"] if size >= 0.005 else []
        )
    return f"{', '.join(parts)} and the grid." if parts else "The grid alone."
