"""The grid. Sales earn the feed-in price and offset the grid's carbon.

export[t] <= generation on site[t]        or the grid would be resold to itself
"""

import numpy as np

from morphohub.energy.hub.model import Hub


def build(hub: Hub) -> None:
    price = hub.hourly("price", lambda case: np.tile(case.settings.grid.price_per_kwh, case.timeline.days))
    feed_in = hub.parameter("feed_in", lambda case: case.settings.grid.feed_in_per_kwh)
    carbon = hub.parameter("carbon", lambda case: case.settings.grid.carbon_kg_kwh)
    import_kw = hub.flow("import_kw")
    export_kw = hub.flow("export_kw")
    hub.each_hour("own_power", lambda t: export_kw[t] <= sum(source[t] for source in hub.generation_kw))
    hub.supply("electricity", lambda t: import_kw[t])
    hub.consume("electricity", lambda t: export_kw[t])
    hub.accrue("electricity", lambda t: price[t] * import_kw[t])
    hub.accrue("sales", lambda t: feed_in * export_kw[t])
    hub.accrue("carbon_kg", lambda t: carbon * (import_kw[t] - export_kw[t]))
    hub.report("import_kw", lambda t: import_kw[t])
    hub.report("export_kw", lambda t: export_kw[t])
