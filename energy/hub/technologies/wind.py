"""Whole wind turbines, which may be curtailed.

output[t] <= size x power of one turbine in the wind at its hub[t] / its rating
"""

import numpy as np

from morphohub.energy.hub.model import Hub


def build(hub: Hub) -> None:
    wind, year = hub.settings.wind, hub.case.year
    size_kw = hub.size("kw", wind, 20 * year.peak_kw + wind.rated_kw, step=wind.rated_kw)
    # The power curve is far from straight, so it is applied before any hours are averaged.
    share = hub.timeline.spread(year.wind_kw(wind) / wind.rated_kw)
    output_kw = hub.flow("output_kw")
    hub.require("wind", output_kw <= hub.data(share) * size_kw)
    hub.supply("electricity", "wind_kw", output_kw)
    hub.generation_kw.append(output_kw)
    hub.maintain(wind, output_kw)
    hub.only_if(lambda gain: wind.rated_kw * float(share @ np.maximum(gain(output_kw), 0)))
