"""Solar collectors, which compete with PV for area, with the equations of `surfaces`.

yield[s, t] = efficiency x irradiance[s, t] - loss x (fluid - air[t]),  or 0 if that is less
"""

import numpy as np

from morphohub.energy.hub.model import Hub
from morphohub.energy.hub.technologies.surfaces import build_panels


def build(hub: Hub) -> None:
    collector, year = hub.settings.solar_thermal, hub.case.year
    above_air_k = np.maximum(collector.fluid_c - year.weather("hub.solar_thermal").air_c, 0)
    yield_w_m2 = np.maximum(
        collector.efficiency * year.irradiance_w_m2 - collector.loss_w_m2k * above_air_k, 0
    )
    hub.supply(
        "heating",
        "solar_thermal_kw",
        build_panels(hub, "solar_thermal", collector, hub.timeline.reduce(yield_w_m2) / 1000),
    )
