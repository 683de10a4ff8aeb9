"""Gas boiler.

heat[t] <= size
gas[t] = heat[t] / efficiency
"""

from morphohub.energy.hub.model import Hub
from morphohub.energy.hub.program import Use


def build(hub: Hub) -> None:
    gas_per_heat = hub.parameter("gas_per_heat", lambda case: 1 / case.settings.boiler.efficiency)
    size_kw = hub.variable("size_kw")
    heat_kw = hub.flow("heat_kw")
    # The boiler is sized for the year's peak, which a mean day seldom comes near.
    hub.each_hour("capacity", lambda t: heat_kw[t] <= size_kw, Use.LAZY)
    hub.supply("heating", lambda t: heat_kw[t])
    hub.heat_capacity_kw.append(size_kw)
    hub.burn_gas(lambda t: gas_per_heat * heat_kw[t])
    hub.install("boiler_kw", size_kw, heat_kw, lambda case: case.settings.boiler)
    hub.report("boiler_kw", lambda t: heat_kw[t])
