"""The `[hub]` table of a study. Money is in the study's currency."""

import math
from itertools import product
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from morphohub.energy.settings import Settings, Share
from morphohub.energy.wind import Turbine

NO_TARGET = -100
GRID_SHARE_KEY = "hub.grid.most_share"

Money = Annotated[float, Field(ge=0, le=1e12)]
Carbon = Annotated[float, Field(ge=0, le=10)]
Efficiency = Annotated[float, Field(ge=0.01, le=1)]


Size = Annotated[float, Field(ge=0, le=1e10)]


def _check_whole(size_kw: float | None, unit_kw: float) -> None:
    if size_kw and unit_kw and not math.isclose(size_kw / unit_kw, round(size_kw / unit_kw)):
        raise ValueError(f"a size of {size_kw:g} kW is no whole number of units of {unit_kw:g} kW")


class FuelSettings(Settings):
    price_per_kwh: Money
    """Price of a kWh of it."""
    carbon_kg_kwh: Carbon
    """Its carbon, in kg a kWh."""


class GridSettings(Settings):
    enabled: bool = True
    """False for a site with no grid."""
    price_per_kwh: tuple[Money, ...] = Field(min_length=24, max_length=24)
    """Price of a kWh bought, as one number or one for each hour of the day from midnight."""
    feed_in_per_kwh: Money
    """Price of a kWh sold."""
    carbon_kg_kwh: Carbon
    """Carbon of a kWh bought, and credit for a kWh sold, in kg."""
    tariff_file: Path | None = None
    """A CSV file of 8,760 hours, with a column in place of any of the three keys above."""
    import_limit_kw: Size | None = None
    """The most that may be bought in an hour, kW."""
    export_limit_kw: Size | None = None
    """The most that may be sold in an hour, kW."""
    peak_charge_per_kw: Money = 0
    """Yearly charge on the highest hour of import."""
    most_share: Share | None = None
    """The most of a year's electric demand that may be bought: a cap on grid integration."""

    @field_validator("price_per_kwh", mode="before")
    @classmethod
    def _same_all_day(cls, value: object) -> object:
        return [value] * 24 if isinstance(value, int | float) else value


class PlantSettings(Settings):
    enabled: bool = True
    """False switches it off."""
    capital: Money
    """Price of a unit of size: a m² of PV, a kWh of store, or a kW of output (electric for CHP)."""
    life_years: int = Field(ge=1, le=200)
    """Years over which the capital is paid off."""
    maintenance: Money
    """Cost per kWh of output (electric for CHP)."""
    upkeep: Money = 0
    """Yearly cost of a unit of size."""
    fixed_cost: Money = 0
    """Price of installing any of it at all."""
    embodied_kg: float = Field(default=0, ge=0, le=1e6)
    """Carbon of making a unit of size, kg. It counts if `hub.embodied` is on."""
    most_size: Size | None = None
    """A cap on its size."""
    size: Size | None = None
    """Its size, if that is not to be chosen."""

    def size_range(self, most: float = math.inf) -> tuple[float, float]:
        """`most` holds where the study says nothing."""
        if self.size is not None:
            return self.size, self.size
        return 0, most if self.most_size is None else self.most_size

    @model_validator(mode="after")
    def _fits_its_cap(self) -> Self:
        if self.size is not None and self.most_size is not None and self.size > self.most_size:
            raise ValueError(f"the size of {self.size:g} is above the most_size of {self.most_size:g}")
        return self


class PvSettings(PlantSettings):
    efficiency: Efficiency
    """kWh of electricity per kWh of sun."""
    follows_weather: bool = False
    """Whether the efficiency falls as the cells warm up; it is then the one at 25 °C."""
    power_per_k: float = Field(default=-0.004, ge=-0.02, le=0)
    """Change of the power for each K of the cells, as a fraction."""


class CollectorSettings(PlantSettings):
    efficiency: Efficiency
    """kWh of heat per kWh of sun, before losses."""
    loss_w_m2k: float = Field(ge=0, le=30)
    """Heat lost to the air, W/m²K."""
    fluid_c: float = Field(ge=0, le=200)
    """Mean temperature in the collector, °C."""


class BoilerSettings(PlantSettings):
    efficiency: float = Field(ge=0.01, le=1.2)
    """kWh of heat per kWh of gas."""


class CompressorSettings(PlantSettings):
    cop: float = Field(ge=0.1, le=50)
    """kWh of heat or cooling per kWh of electricity."""


class HeatPumpSettings(CompressorSettings):
    follows_weather: bool = False
    """Whether the COP is that of an air-source pump in each hour's air, in place of `cop`."""
    supply_c: float = Field(default=45, ge=20, le=90)
    """The temperature that it must reach if it follows the weather, °C."""


class ChpSettings(PlantSettings):
    efficiency: Efficiency
    """kWh of electricity per kWh of gas."""
    heat_per_electric: float = Field(ge=0.01, le=20)
    """kWh of heat per kWh of electricity."""
    unit_kw: float = Field(ge=0.1, le=1e6)
    """Electric size of one unit, in kW."""
    least_load: float = Field(ge=0, le=0.5)
    """Least output of a running unit, as a share of its size."""
    heat_dump: Share
    """Share of the heat that may be thrown away."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        _check_whole(self.size, self.unit_kw)
        return self


class WindSettings(PlantSettings, Turbine):
    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        _check_whole(self.size, self.rated_kw)
        return self


class GeneratorSettings(PlantSettings):
    unit_kw: float = Field(ge=0, le=1e6)
    """The size of one set, kW; 0 for a single machine of any size."""
    least_load: Share
    """Least output of what is running, as a share of its size."""
    litres_per_kwh: float = Field(gt=0, le=10)
    """Fuel for each kWh made."""
    idle_litres_per_kwh: float = Field(ge=0, le=10)
    """Fuel for each kW of size in each hour that it runs."""
    cost_per_running_h: Money
    """For each set."""
    fuel_price_per_l: Money
    """Price of a litre."""
    fuel_carbon_kg_l: Carbon
    """Carbon of a litre, kg."""
    fuel_kwh_per_l: float = Field(gt=0, le=100)
    """Energy in a litre, for the report's flows."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        _check_whole(self.size, self.unit_kw)
        return self


class UnservedSettings(Settings):
    enabled: bool
    """Whether some electricity may go unserved."""
    probability: Share
    """Loss-of-load probability: the most that goes unserved, as a share of each year's electric demand."""
    price_per_kwh: Money
    """The value of lost load. Below the price of supply, load is shed to save money."""


class StoreSettings(PlantSettings):
    charge_efficiency: Efficiency
    """kWh stored per kWh taken in."""
    discharge_efficiency: Efficiency
    """kWh given out per kWh drawn from the store."""
    loss_per_h: float = Field(ge=0, le=0.5)
    """Share of the content that is lost each hour."""
    charge_per_h: float = Field(ge=0.001, le=100)
    """Greatest intake, in kW per kWh of size."""
    discharge_per_h: float = Field(ge=0.001, le=100)
    """Greatest output, in kW per kWh of size."""
    least_level: float = Field(ge=0, le=0.99)
    """Share of the size that always stays in the store."""
    least_per_h: float = Field(default=0, ge=0, le=100)
    """Least intake or output in an hour that has any, in kW per kWh of size. Above 0, it never does both."""

    @model_validator(mode="after")
    def _rates_are_in_order(self) -> Self:
        if self.least_per_h > min(self.charge_per_h, self.discharge_per_h):
            raise ValueError("least_per_h is above charge_per_h or discharge_per_h")
        return self


class NetworkSettings(Settings):
    enabled: bool
    """Whether the buildings are joined by pipes that cost money and lose heat."""
    capital: Money
    """Price of a metre."""
    life_years: int = Field(ge=1, le=200)
    """Years over which the capital is paid off."""
    loss_w_m: float = Field(ge=0, le=1000)
    """Heat lost by a metre, W."""
    length_m: Size | None = None
    """In place of the length that follows from where the buildings stand, m."""


class CreditSettings(Settings):
    enabled: bool
    """Whether credits may be bought to meet the target."""
    price_per_t: Money
    """Price of a tonne."""
    most_share: float = Field(ge=0, le=10)
    """The most that may be bought, as a share of the reference carbon."""


Thickness = Annotated[float, Field(ge=0, le=1)]


class InsulationMaterial(Settings):
    conductivity_w_mk: float = Field(ge=0.002, le=1)
    """Conductivity, W/(m K)."""
    price_per_m3: Money
    """Price of a m³."""
    embodied_kg_m3: float = Field(default=0, ge=0, le=1e5)
    """Carbon of making a m³, kg."""


class InsulationGroup(Settings):
    buildings: tuple[str, ...] = ()
    """Their names; by default, all buildings whose use has the group's name."""
    material: str | None = None
    """One of the materials, if that is not to be chosen."""
    thickness_m: Thickness | None = None
    """The thickness, if that is not to be chosen, m."""
    area_share: Share | None = None
    """The share of the opaque walls that is insulated, if that is not to be chosen."""


class InsulationSettings(Settings):
    enabled: bool
    """Whether the hub chooses insulation to add to the walls."""
    method: Literal["formula", "engine"]
    """What gives its saving: the envelope transfer formula, or the demand engine."""
    reference_c: float = Field(ge=0, le=45)
    """Above this the formula counts degree hours, °C."""
    life_years: int = Field(ge=1, le=200)
    """Years over which it is paid off."""
    price_per_m2: Money
    """Price of fitting a m², whatever its thickness."""
    thicknesses_m: tuple[Thickness, ...] = Field(min_length=1, max_length=60)
    """The thicknesses to choose from, m."""
    materials: dict[str, InsulationMaterial] = Field(min_length=1, max_length=20)
    """The materials to choose from."""
    groups: dict[str, InsulationGroup] = {}
    """Buildings that are insulated alike. Those in none are grouped by their use."""

    def group(self, name: str) -> InsulationGroup:
        return self.groups.get(name, InsulationGroup())

    def options(self, name: str) -> list[tuple[str, float]]:
        """Each material and thickness that a group may get."""
        group = self.group(name)
        thicknesses_m = self.thicknesses_m if group.thickness_m is None else [group.thickness_m]
        return list(product([group.material] if group.material else self.materials, thicknesses_m))

    @model_validator(mode="after")
    def _knows_its_materials(self) -> Self:
        for name, group in self.groups.items():
            if group.material and group.material not in self.materials:
                raise ValueError(
                    f"'{name}' has '{group.material}', which is none of {', '.join(self.materials)}"
                )
        return self


class RobustSettings(Settings):
    budget: Share = 0
    """How much of the band is planned for, from 0, the forecast, to 1."""
    low: float = Field(default=0.96, ge=0, le=1)
    """The lower end of the band on demand, as a share of the forecast."""
    high: float = Field(default=1.05, ge=1, le=10)
    """Its upper end."""
    band: Literal["whole", "strict"] = "whole"
    """What the budget is a share of: the whole width, as in the Kish paper, or only the upper part."""

    @property
    def demand_factor(self) -> float:
        return 1 + self.budget * (self.high - (self.low if self.band == "whole" else 1))


class HubSettings(Settings):
    target: float = Field(ge=NO_TARGET, le=5)
    """Carbon reduction from the reference, as a fraction: above 1 the site offsets more than it emits."""
    time: Literal["typical_days", "mean_days", "full_year"]
    """The hours that stand for the year: clustered days, the mean day of each month, or all of them."""
    days: int = Field(default=20, ge=1, le=365)
    """How many typical days, the extreme ones included."""
    quick_days: int = Field(default=8, ge=1, le=365)
    """The same for the fast engine."""
    check: bool = True
    """Whether a system sized on typical days is run through the whole year; never on the fast engine."""
    embodied: bool = False
    """Whether the carbon of making the plant counts, spread over its life."""
    relax: bool
    """Solve the linear relaxation: no whole units, no least load."""
    gap: float = Field(ge=0, le=1)
    """The solver stops when the cost is proven within this fraction of the least."""
    time_limit_s: float | None = Field(default=None, gt=0, le=1e6)
    """Seconds until the best system so far is returned with its gap; 20, or 600 for a full year."""
    export: Literal["lp", "mps"] | None = None
    """Also write the model in this format, among the output files."""
    interest: Share
    """Yearly interest on capital, as a fraction."""
    inflation: float = Field(default=0, ge=-0.5, le=1)
    """Yearly rise of all prices, as a fraction."""
    years: int = Field(ge=1, le=200)
    """Over which the net present value is counted."""
    reference_carbon_kg_m2: float = Field(gt=0, le=1e4)
    """Yearly carbon that the target is measured from, in kg per m² of floor."""
    robust: RobustSettings = RobustSettings()
    """Caution against a demand above its forecast."""
    # Technologies are built in this order, and the others must see the demand that insulation leaves.
    insulation: InsulationSettings
    """Insulation on the walls."""
    gas: FuelSettings
    """The fuel of boiler and CHP."""
    grid: GridSettings
    """Electricity bought and sold."""
    pv: PvSettings
    """Photovoltaics, sized in m² on each surface."""
    boiler: BoilerSettings
    """Gas boiler, sized in kW of heat."""
    heat_pump: HeatPumpSettings
    """Heat pump, sized in kW of heat."""
    chp: ChpSettings
    """Combined heat and power, sized in kW of electricity."""
    chiller: CompressorSettings
    """Electric chiller, sized in kW of cooling."""
    battery: StoreSettings
    """Battery, sized in kWh."""
    heat_store: StoreSettings
    """Hot-water store, sized in kWh."""
    solar_thermal: CollectorSettings
    """Solar collectors, sized in m² on each surface."""
    seasonal_store: StoreSettings
    """A store that holds heat for months, sized in kWh."""
    wind: WindSettings
    """Wind turbines, sized in kW."""
    generator: GeneratorSettings
    """Fuel generator, sized in kW."""
    unserved: UnservedSettings
    """Electricity that may go unserved."""
    network: NetworkSettings
    """Heat network."""
    credits: CreditSettings
    """Carbon credits."""

    @property
    def real_interest(self) -> float:
        return (self.interest - self.inflation) / (1 + self.inflation)

    @property
    def search_time_limit_s(self) -> float:
        return self.time_limit_s or (600 if self.time == "full_year" else 20)

    @property
    def linear_time_limit_s(self) -> float:
        """A linear program gets longer than the search may: without it there is no system."""
        return max(self.search_time_limit_s, 300)

    @property
    def needs_weather(self) -> bool:
        following = self.pv.follows_weather or self.heat_pump.follows_weather
        return following or self.solar_thermal.enabled or self.wind.enabled
