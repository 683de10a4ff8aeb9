"""Electricity that is let go unserved, up to a loss-of-load probability in each year.

unserved[t] <= electric demand[t]
the year's unserved <= probability x the year's electric demand
"""

from morphohub.energy.hub.model import Hub


def build(hub: Hub) -> None:
    allowed, unserved_kw = hub.settings.unserved, hub.flow("electricity_kw")
    hub.supply("electricity", "unserved_kw", unserved_kw)
    hub.accrue("unserved", allowed.price_per_kwh * unserved_kw)

    def limit() -> None:
        demand_kw = hub.power_demand_kw()
        hub.require("of_demand", unserved_kw <= demand_kw)
        share = max(allowed.probability - hub.case.unserved_margin, 0)
        hub.limit("probability", hub.yearly(unserved_kw - share * demand_kw), 0)

    hub.last(limit)
