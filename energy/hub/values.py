"""What goes into the hub, and what comes out."""

import math
from dataclasses import dataclass

import numpy as np

from morphohub.energy.calendar import HOURS
from morphohub.geometry.arrays import Floats, Ints
from morphohub.geometry.errors import InputError


@dataclass(frozen=True, eq=False)
class HubInput:
    """A year of hourly demand, and the surfaces that may carry PV."""

    heating_kw: Floats
    """Space heat plus hot water."""
    cooling_kw: Floats
    electricity_kw: Floats
    """Without the chiller and the heat pump, which the hub adds."""
    irradiance_w_m2: Floats
    """Surfaces x hours."""
    pv_area_m2: Floats
    """The most PV that each surface can take."""
    floor_area_m2: float

    def __post_init__(self) -> None:
        surfaces = np.size(self.pv_area_m2)
        for name, shape in (
            ("heating_kw", (HOURS,)),
            ("cooling_kw", (HOURS,)),
            ("electricity_kw", (HOURS,)),
            ("pv_area_m2", (surfaces,)),
            ("irradiance_w_m2", (surfaces, HOURS)),
        ):
            values = getattr(self, name)
            if np.shape(values) != shape:
                raise InputError(f"The hub needs {name} in the shape {shape}, but got {np.shape(values)}.")
            # A NaN fails both comparisons.
            if np.size(values) and not (np.min(values) >= 0 and np.max(values) <= 1e9):
                raise InputError(f"The hub's {name} holds a value that is not a number from 0 to 1e9.")
        if not (math.isfinite(self.floor_area_m2) and self.floor_area_m2 > 0):
            raise InputError(f"The floor area must be above 0 m², but is {self.floor_area_m2}.")


@dataclass(frozen=True, eq=False)
class Supply:
    """The chosen energy system and how it runs. Money and carbon are per year."""

    target_met: bool
    sizes: dict[str, float]
    pv_m2: Floats
    """PV on each surface."""
    pv_value_per_m2: Floats
    """What one more m² of PV on each surface would save in a year, after its own cost; below 0 it loses."""
    cost: dict[str, float]
    """`capital`, `maintenance`, `fuel`, `electricity`, `sales` (positive), and `total`: costs less sales."""
    carbon_kg: float
    solver_status: str
    """`optimal` (proven within the gap asked for), `feasible` (not proven) or `time_limit`."""
    gap: float
    """How far the cost can lie above the least, as a fraction."""
    price_per_t: float
    """What a tonne less of carbon would cost, with the whole-number choices held."""
    warnings: tuple[str, ...]
    dispatch: dict[str, Floats]
    """Flows and store levels, one value per modelled hour."""
    hour_weights: Floats
    """Hours of the year that each modelled hour stands for."""
    modelled_hour: Ints
    """For each hour of the year, the modelled hour that stands for it."""
