"""Photovoltaics, with the equations of `surfaces`.

yield[s, t] = efficiency x irradiance[s, t] x (1 + power_per_k x (cell[s, t] - 25 °C))

The last factor applies if it follows the weather; the cell's temperature is then Faiman's.
"""

import numpy as np

from morphohub.energy.hub.model import Hub
from morphohub.energy.hub.technologies.surfaces import build_panels


def build(hub: Hub) -> None:
    pv, year = hub.settings.pv, hub.case.year
    sun_w_m2 = year.irradiance_w_m2
    if pv.follows_weather:
        from pvlib.temperature import faiman

        outdoors = year.weather("hub.pv.follows_weather")
        air_c, wind_m_s = outdoors.air_c.astype(sun_w_m2.dtype), outdoors.wind_m_s.astype(sun_w_m2.dtype)
        sun_w_m2 = sun_w_m2 * np.maximum(1 + pv.power_per_k * (faiman(sun_w_m2, air_c, wind_m_s) - 25), 0)
    output_kw = build_panels(hub, "pv", pv, hub.timeline.reduce(sun_w_m2) * pv.efficiency / 1000)
    hub.supply("electricity", "pv_kw", output_kw)
    hub.generation_kw.append(output_kw)
