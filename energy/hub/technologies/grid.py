"""The grid. Sales earn the feed-in price and offset the grid's carbon.

import[t] <= import_limit,  export[t] <= export_limit
export[t] <= generation on site[t]        or the grid would be resold to itself
import[t] <= peak                         which is charged once a year
"""

import numpy as np

from morphohub.energy.hub.model import Hub
from morphohub.energy.hub.program import Use
from morphohub.energy.hub.values import TARIFF_SERIES


def build(hub: Hub) -> None:
    grid, timeline = hub.settings.grid, hub.timeline
    price, feed_in, carbon = (hub.hourly(hub.case.year.grid_series(grid, name)) for name in TARIFF_SERIES)
    import_kw, export_kw = (
        hub.flow("import_kw", grid.import_limit_kw),
        hub.flow("export_kw", grid.export_limit_kw),
    )
    hub.last(lambda: hub.require("own_power", export_kw <= sum(hub.generation_kw)))
    hub.supply("electricity", "import_kw", import_kw)
    hub.consume("electricity", "export_kw", export_kw)
    hub.accrue("electricity", price * import_kw)
    hub.accrue("sales", feed_in * export_kw)
    hub.accrue("carbon_kg", carbon * (import_kw - export_kw))
    if grid.peak_charge_per_kw:
        peak_kw = hub.variable("peak_kw", len(timeline.year_weights))
        hub.require("peak", import_kw <= hub.pick(peak_kw, timeline.hours_by_year.argmax(axis=0)), Use.LAZY)
        charges = grid.peak_charge_per_kw * np.array([timeline.year_weights])
        hub.totals["electricity"].append(hub.weigh(charges, peak_kw))
