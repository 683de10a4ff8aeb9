"""A gas boiler, a chiller and the grid: what a district has when nothing is optimised."""

from dataclasses import dataclass

import numpy as np

from morphohub.energy.calendar import HOUR_OF_DAY
from morphohub.energy.hub.settings import HubSettings
from morphohub.energy.hub.values import HubInput


@dataclass(frozen=True)
class Bills:
    """For a year."""

    fuel: float
    electricity: float
    carbon_kg: float


def conventional_bills(inputs: HubInput, settings: HubSettings) -> Bills:
    gas_kwh = float(inputs.heating_kw.sum()) / settings.boiler.efficiency
    import_kw = inputs.electricity_kw + inputs.cooling_kw / settings.chiller.cop
    return Bills(
        fuel=gas_kwh * settings.gas.price_per_kwh,
        electricity=float(import_kw @ np.array(settings.grid.price_per_kwh)[HOUR_OF_DAY]),
        carbon_kg=gas_kwh * settings.gas.carbon_kg_kwh + float(import_kw.sum()) * settings.grid.carbon_kg_kwh,
    )
