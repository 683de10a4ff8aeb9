"""The `[hub]` table of a study. Money is in the study's currency."""

from typing import Annotated, Literal

from pydantic import Field

from morphohub.energy.settings import Settings, Share

Money = Annotated[float, Field(ge=0, le=1e12)]
Carbon = Annotated[float, Field(ge=0, le=10)]
Efficiency = Annotated[float, Field(ge=0.01, le=1)]


class GasSettings(Settings):
    price_per_kwh: Money
    """Price of a kWh of gas."""
    carbon_kg_kwh: Carbon
    """Carbon of gas, in kg a kWh."""


class GridSettings(Settings):
    price_per_kwh: tuple[Money, ...] = Field(min_length=24, max_length=24)
    """Price of a kWh bought, for each hour of the day from midnight."""
    feed_in_per_kwh: Money
    """Price of a kWh sold."""
    carbon_kg_kwh: Carbon
    """Carbon of a kWh bought, and credit for a kWh sold, in kg."""


class PlantSettings(Settings):
    capital: Money
    """Price of a unit of size: a m² of PV, a kWh of store, or a kW of output (electric for CHP)."""
    life_years: int = Field(ge=1, le=200)
    """Years over which the capital is paid off."""
    maintenance: Money
    """Cost per kWh of output (electric for CHP)."""


class PvSettings(PlantSettings):
    efficiency: Efficiency
    """kWh of electricity per kWh of sun."""


class BoilerSettings(PlantSettings):
    efficiency: float = Field(ge=0.01, le=1.2)
    """kWh of heat per kWh of gas."""


class CompressorSettings(PlantSettings):
    cop: float = Field(ge=0.1, le=50)
    """kWh of heat or cooling per kWh of electricity."""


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


class HubSettings(Settings):
    target: float = Field(ge=-100, le=5)
    """Carbon reduction from the reference, as a fraction; above 1 the district offsets more than it emits."""
    time: Literal["mean_days"]
    """The hours that stand for the year: `mean_days` is the mean day of each month."""
    relax: bool
    """Solve the linear relaxation: no whole units, no least load."""
    gap: float = Field(ge=0, le=1)
    """The solver stops when the cost is proven within this fraction of the least."""
    time_limit_s: float = Field(gt=0, le=1e6)
    """Seconds after which the proof stops and the best system so far is returned with its gap."""
    export: Literal["lp", "mps"] | None = None
    """Also write the model in this format, among the output files."""
    interest: Share
    """Yearly interest on capital, as a fraction."""
    years: int = Field(ge=1, le=200)
    """Over which the net present value is counted."""
    reference_carbon_kg_m2: float = Field(gt=0, le=1e4)
    """Yearly carbon that the target is measured from, in kg per m² of floor."""
    gas: GasSettings
    """The fuel of boiler and CHP."""
    grid: GridSettings
    """Electricity bought and sold."""
    pv: PvSettings
    """Photovoltaics, sized in m² on each surface."""
    boiler: BoilerSettings
    """Gas boiler, sized in kW of heat."""
    heat_pump: CompressorSettings
    """Heat pump, sized in kW of heat."""
    chp: ChpSettings
    """Combined heat and power, sized in kW of electricity."""
    chiller: CompressorSettings
    """Electric chiller, sized in kW of cooling."""
    battery: StoreSettings
    """Battery, sized in kWh."""
    heat_store: StoreSettings
    """Hot-water store, sized in kWh."""
