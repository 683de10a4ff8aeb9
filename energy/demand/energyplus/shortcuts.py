"""The shortcuts that make EnergyPlus quick, and where each must be given up. All limits are assumed."""

from dataclasses import dataclass

from morphohub.energy.calendar import MONTH
from morphohub.energy.weather import Weather

MARGINAL_HEATING_KWH_M2 = (0.01, 3)
"""So little heating is a small difference of large flows, and the shortcuts can put it out by half."""
MILD_WINTER_C = (7, 16)
"""With such a coldest month, heating is often marginal, and a run with long steps would be repeated."""


@dataclass(frozen=True)
class Shortcuts:
    long_steps: bool
    sun_ratio: float | None
    """Alike storeys share a zone if their sun differs by no more than this. With None, none do."""


ALL = Shortcuts(long_steps=True, sun_ratio=2.0)
FOR_MILD_WINTER = Shortcuts(long_steps=False, sun_ratio=2.0)
FOR_MARGINAL_HEATING = Shortcuts(long_steps=False, sun_ratio=1.2)
NONE = Shortcuts(long_steps=False, sun_ratio=None)


def shortcuts_in(weather: Weather) -> Shortcuts:
    coldest_month_c = min(weather.air_c[month == MONTH].mean() for month in range(1, 13))
    return FOR_MILD_WINTER if MILD_WINTER_C[0] < coldest_month_c < MILD_WINTER_C[1] else ALL


def is_marginal(heating_kwh_m2: float) -> bool:
    return MARGINAL_HEATING_KWH_M2[0] < heating_kwh_m2 < MARGINAL_HEATING_KWH_M2[1]
