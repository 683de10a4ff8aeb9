"""The numbers of one solve, from which the technologies take their parameters."""

from dataclasses import dataclass
from functools import cached_property

from morphohub.energy.hub.settings import HubSettings, PlantSettings
from morphohub.energy.hub.timeline import Timeline
from morphohub.energy.hub.values import HubInput
from morphohub.geometry.arrays import Floats

HAIR = 2e-4


def annuity_factor(rate: float, years: int) -> float:
    """Share of a capital cost that is paid each year: r / (1 - (1 + r)^-n)."""
    return rate / (1 - (1 + rate) ** -years) if rate > 1e-9 else 1 / years


@dataclass(frozen=True, eq=False)
class Case:
    year: HubInput
    settings: HubSettings
    timeline: Timeline

    @cached_property
    def demand_kw(self) -> dict[str, Floats]:
        """Demand for each carrier in the modelled hours."""
        return {
            "heating": self.timeline.reduce(self.year.heating_kw),
            "cooling": self.timeline.reduce(self.year.cooling_kw),
            "electricity": self.timeline.reduce(self.year.electricity_kw),
        }

    @property
    def reference_carbon_kg(self) -> float:
        return self.settings.reference_carbon_kg_m2 * self.year.floor_area_m2

    @property
    def carbon_limit_kg(self) -> float:
        return (1 - self.settings.target) * self.reference_carbon_kg

    @property
    def hair_kg(self) -> float:
        """Carbon too small to matter when a target is out of reach."""
        return HAIR * self.reference_carbon_kg

    @cached_property
    def penalty_per_kg(self) -> float:
        """The price of carbon above the target: a hair of it costs as much as a whole, dear system.

        So one solve meets the target if it can be met, and otherwise comes as close as it can.
        """
        year, settings = self.year, self.settings
        price = max(*settings.grid.price_per_kwh, settings.gas.price_per_kwh)
        energy_kwh = float(year.heating_kw.sum() + year.cooling_kw.sum() + year.electricity_kw.sum())
        pv = self.yearly_capital(settings.pv) * float(year.pv_area_m2.sum())
        return max(price * energy_kwh + pv, 1) / self.hair_kg

    def yearly_capital(self, plant: PlantSettings) -> float:
        """Yearly payment for one unit of size."""
        return plant.capital * annuity_factor(self.settings.interest, plant.life_years)
