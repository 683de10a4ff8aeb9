"""Electric chiller. It is the only source of cooling, so nothing is left to choose.

size = the year's peak hour of cooling
electricity[t] = cooling demand[t] / COP
"""

from morphohub.energy.hub.model import Hub


def build(hub: Hub) -> None:
    power_per_cooling = hub.parameter("power_per_cooling", lambda case: 1 / case.settings.chiller.cop)
    size_kw = hub.parameter("size_kw", lambda case: float(case.year.cooling_kw.max()))
    cooling_kw = hub.demand_kw["cooling"]
    hub.consume("electricity", lambda t: power_per_cooling * cooling_kw[t])
    hub.install("chiller_kw", size_kw, cooling_kw, lambda case: case.settings.chiller)
    hub.report("chiller_kw", lambda t: cooling_kw[t])
