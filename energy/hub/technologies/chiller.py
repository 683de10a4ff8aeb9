"""Electric chiller. It is the only source of cooling, so nothing is left to choose.

size >= the year's peak hour of cooling
electricity[t] = cooling demand[t] / COP
"""

from morphohub.energy.hub.model import Hub


def build(hub: Hub) -> None:
    chiller, peak_kw = hub.settings.chiller, float(hub.case.year.cooling_kw.max())
    size_kw = hub.size("kw", chiller, peak_kw, most=peak_kw)
    hub.require("peak", size_kw >= peak_kw)
    cooling_kw = hub.demand_kw["cooling"]
    if hub.case.may_fall_short:
        cooling_kw = cooling_kw - hub.dispatch["unmet_cooling_kw"]
        hub.require("capacity", cooling_kw <= size_kw)
    hub.supply("cooling", "chiller_kw", cooling_kw)
    hub.consume("electricity", "chiller_electricity_kw", cooling_kw / chiller.cop)
    hub.maintain(chiller, cooling_kw)
