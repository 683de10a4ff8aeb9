"""Electric heat pump.

heat[t] <= size
electricity[t] = heat[t] / COP
"""

import numpy as np

from morphohub.energy.hub.case import Case
from morphohub.energy.hub.model import Hub
from morphohub.geometry.arrays import Floats


def build(hub: Hub) -> None:
    power_per_heat = hub.parameter("power_per_heat", lambda case: 1 / case.settings.heat_pump.cop)
    size_kw = hub.variable("size_kw")
    heat_kw = hub.flow("heat_kw")
    hub.each_hour("capacity", lambda t: heat_kw[t] <= size_kw)
    hub.supply("heating", lambda t: heat_kw[t])
    hub.consume("electricity", lambda t: power_per_heat * heat_kw[t])
    hub.heat_capacity_kw.append(size_kw)
    hub.install("heat_pump_kw", size_kw, heat_kw, lambda case: case.settings.heat_pump)
    hub.report("heat_pump_kw", lambda t: heat_kw[t])
    hub.only_if(_could_pay)


def _could_pay(case: Case, gain: dict[str, Floats]) -> bool:
    """A kW of heat pump would run in every hour that has a gain."""
    return bool(gain["size_kw"][0] + np.maximum(gain["heat_kw"], 0).sum() > 0)
