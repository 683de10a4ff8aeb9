"""Where a map's features lie, and the unit of their heights."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from morphohub.common.errors import InputError
from morphohub.geometry.formats.gis.features import Features
from morphohub.geometry.formats.projection import Projected, height_unit_m, in_metres
from morphohub.geometry.formats.reading import ReadOptions
from morphohub.geometry.formats.text_fields import TextFields
from morphohub.geometry.solids.polygons import polygons_in
from morphohub.geometry.solids.units import metres_per

FOOT_M = metres_per("ft")
FIELDS_IN_FEET = ("heightroof", "height_roof", "height_roo", "maximum_roof_height", "maximum_ro")
"""New York's and URBANopt's. Dragonfly writes URBANopt's in the unit of its model."""
INHABITED_DEG = (-56, 83)
"""From Cape Horn to the north of Greenland. With swapped axes, New York lies in Antarctica."""
STOREY_IN_FEET = 7.5
"""It is assumed that a file's usual storey is lower than this in metres, and higher in feet."""


@dataclass(frozen=True, eq=False)
class Located:
    projected: Projected
    own_crs: str | None
    height_scale: float
    """Metres for a unit of height."""
    warnings: list[str]


def locate(features: Features, options: ReadOptions) -> Located:
    """Project the features' regions to metres."""
    source, regions = features.source, np.array([*map(_region, features.geometries)])
    if not len(regions) or shapely.is_empty(regions).all():
        raise InputError(f"{source} holds no polygons.")
    crs, warnings = options.crs or features.crs, []
    swapped = regions if crs else shapely.transform(regions, np.fliplr)
    if not crs and not _in_degrees(regions, INHABITED_DEG) and _in_degrees(swapped, INHABITED_DEG):
        crs, regions = "EPSG:4326", swapped
        warnings.append(
            f"{source} seems to have latitude before longitude, so its axes were swapped; massing.crs = "
            "'EPSG:4326' keeps them."
        )
    elif not crs and _in_degrees(regions):
        crs = "EPSG:4326"
    elif not crs and not options.units:
        warnings.append(
            f"{source} names no coordinate system, so metres are assumed; set massing.crs to change that."
        )
    projected = in_metres(regions, crs, options.onto_crs, source)
    if not projected.kept and options.role != "building" and not options.onto_crs:
        warnings.append(
            f"{source} was put on a grid in metres whose origin is its own centre; place the "
            "buildings on that."
        )
    unit_m = metres_per(options.units) if options.units else None
    if crs is None and unit_m:
        projected = replace(
            projected, regions=shapely.transform(regions, lambda xy: xy * unit_m), metres_per_unit=unit_m
        )
    # Millimetres are meant for a model that is drawn on the map.
    if unit_m and (crs is None or unit_m >= 0.1):
        return Located(projected, crs, unit_m, warnings)
    height_scale, reason = _height_scale(features, options, height_unit_m(crs))
    return Located(projected, crs, height_scale, warnings + [reason] * bool(reason))


def _height_scale(features: Features, options: ReadOptions, map_unit_m: float) -> tuple[float, str]:
    """Tell feet from metres by the storey counts, or else by the field's schema or the map's own unit."""
    source = features.source
    described = [TextFields(fields, options, 1) for fields in features.fields]
    bare = [(*height, said.storeys) for said in described if (height := said.bare_height)]
    field = next((name for name, _, _ in bare if name in FIELDS_IN_FEET), None)
    # A hall is one tall storey, so it counts only where feet are expected.
    per_storey = [height / storeys for _, height, storeys in bare if storeys > (0 if field else 1)]
    if per_storey and (usual := float(np.median(per_storey))) < STOREY_IN_FEET:
        reason = f"The map {source} is in feet, but its storey counts show that its heights are in metres"
        return 1, f"{reason}; give --units ft to change that." * (map_unit_m != 1)
    if map_unit_m != 1:
        reason = f"The map {source} is in feet, so its heights are taken to be too"
        return map_unit_m, f"{reason}; give --units m to change that."
    if field:
        return FOOT_M, f"The field {field} of {source} is taken to be in feet; give --units m to change that."
    # OpenStreetMap's heights are in metres by its rules, and its churches and halls do have such storeys.
    is_osm = any(said.text("building") and said.text("building_levels", "building_l") for said in described)
    if per_storey and usual < 2.5 * STOREY_IN_FEET and not is_osm:
        reason = (
            f"The storeys in {source} would be {usual:.3g} m high, so its heights are taken to be in feet"
        )
        return FOOT_M, f"{reason}; give --units m to change that."
    return 1, ""


def _region(geometry: Any) -> Any:
    try:
        region = shapely.force_2d(shapely.geometry.shape(geometry))
        if not np.all(np.abs(shapely.get_coordinates(region)) < 1e9):
            return shapely.Polygon()
        return shapely.MultiPolygon(polygons_in(shapely.make_valid(region, method="structure")))
    except (AttributeError, KeyError, IndexError, TypeError, ValueError, shapely.errors.ShapelyError):
        return shapely.Polygon()


def _in_degrees(regions: Any, latitudes_deg: tuple[float, float] = (-90, 90)) -> bool:
    # In degrees a building's area is tiny, which tells them from a small site drawn in metres.
    west, south, east, north = shapely.total_bounds(regions)
    fits = max(-west, east) <= 180 and latitudes_deg[0] <= south and north <= latitudes_deg[1]
    return bool(fits and np.median(shapely.area(regions)) < 1e-3)
