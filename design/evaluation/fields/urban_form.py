"""The indicators of urban form: the measures of a massing, set against its site."""

from typing import Literal

import numpy as np
import shapely

from morphohub.design.results.urban_form import Indicators
from morphohub.design.study.study import Study
from morphohub.geometry.analysis.urban_form import measure, street_height_to_width
from morphohub.geometry.massing.model import Massing

__all__ = ["Indicators", "indicators_of"]


def indicators_of(study: Study, massing: Massing) -> Indicators:
    sizes = measure(massing)
    covered = shapely.union_all(sizes.shadows)
    source: Literal["site", "neighbourhood", "footprints"] = "footprints"
    site_m2 = shapely.oriented_envelope(covered).area
    plots_m2 = shapely.area(shapely.oriented_envelope(sizes.shadows)).sum()
    # A caller's buildings may have replaced the neighbourhood, and need not fit its site.
    if study.neighbourhood and covered.convex_hull.area <= (site := study.neighbourhood.site).area_m2 + 0.01:
        source, site_m2 = "neighbourhood", site.area_m2
        if len(massing.buildings) == len(site.built):
            plots_m2 = max(len(site.built) * site.sub_site_m2, sizes.ground_floor_m2.sum())
    if study.site.area_m2:
        source, site_m2 = "site", study.site.area_m2
    exposed = sizes.skin_m2 > 0
    volume_m3, skin_m2 = sizes.volume_m3[exposed], sizes.skin_m2[exposed]
    figures = {
        "site_area_m2": site_m2,
        "volume_area_ratio_m": sizes.volume_m3.sum() / site_m2,
        "plot_area_ratio": massing.floor_area_m2 / site_m2,
        "site_coverage": sizes.ground_floor_m2.sum() / site_m2,
        "building_density": sizes.ground_floor_m2.sum() / plots_m2,
        "plan_area_density": covered.area / site_m2,
        "frontal_area_density": sizes.frontal_m2.sum() / site_m2,
        "volume_to_surface_m": np.mean(volume_m3 / skin_m2),
        "relative_compactness": np.mean(6 * volume_m3 ** (2 / 3) / (skin_m2 + sizes.underside_m2[exposed])),
        "street_height_to_width": street_height_to_width(massing),
    }
    rounded = {name: round(float(value), 4) for name, value in figures.items() if value is not None}
    return Indicators(site_area_from=source, **rounded)
