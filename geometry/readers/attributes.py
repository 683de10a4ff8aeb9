"""What a GIS feature's fields, or a Rhino object's user text, say about a building."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

from morphohub.geometry.errors import InputError
from morphohub.geometry.readers.reading import Options
from morphohub.geometry.units import metres_per

# The first that is there wins. Shapefiles cut names to ten letters.
HEIGHT_FIELDS: tuple[str, ...] = (
    "height_m",
    "height_ag",
    "height",
    "maximum_roof_height",
    "building_height",
    "height_ft",
    "heightroof",
)
HEIGHT_FIELDS += ("measuredheight", "maximum_ro", "bldg_height", "hoehe", "höhe", "hauteur", "hoogte")
STOREY_FIELDS: tuple[str, ...] = (
    "storeys",
    "floors_ag",
    "number_of_stories_above_ground",
    "number_of_stories",
    "stories",
    "floors",
)
STOREY_FIELDS += ("building_levels", "levels", "num_floors", "numfloors", "number_of_floors", "geschosse")


def field_key(name: object) -> str:
    return re.sub(r"[\s:_-]+", "_", str(name).strip().lower())


class Attributes:
    def __init__(
        self, fields: Mapping[str, Any], label: str, options: Options, metres_per_unit: float
    ) -> None:
        self._fields = {
            field_key(name): value
            for name, value in fields.items()
            if value is not None and str(value).strip()
        }
        self._label, self._options, self._scale = label, options, metres_per_unit

    @property
    def name(self) -> str | None:
        return str(self._fields.get("name", "")).strip() or None

    @property
    def use(self) -> str | None:
        said = str(self._fields.get("use", self._fields.get("building_type", ""))).strip().lower()
        return dict(self._options.layer_uses).get(said)

    @property
    def height_m(self) -> float | None:
        by_storeys_m = (self._storeys or 0) * (
            self._number(["storey_height_m"]) or self._options.storey_height_m
        )
        return self._stated_height_m or by_storeys_m or self._options.height_m

    @property
    def storey_height_m(self) -> float | None:
        height_m = self._stated_height_m / self._storeys if self._stated_height_m and self._storeys else None
        height_m = self._number(["storey_height_m"]) or height_m
        return height_m if height_m and 2 <= height_m <= 30 else None

    @property
    def glazing(self) -> float | None:
        if (share := self._number(["glazing"])) is not None and share > 0.95:
            raise InputError(f"{self._label} has glazing = {share:g}, which must be a number from 0 to 0.95.")
        return share

    @property
    def _storeys(self) -> int | None:
        named = self._options.storeys_field
        return round(self._number([named] if named else STOREY_FIELDS) or 0) or None

    @property
    def _stated_height_m(self) -> float | None:
        options = self._options
        names = (
            [options.height_field] if options.height_field else () if options.storeys_field else HEIGHT_FIELDS
        )
        key = next((key for key in map(field_key, names) if key in self._fields), "")
        # The unit may follow the value, as OpenStreetMap has it, or end the field's name.
        unit = re.search(r"(?:[\d\s_])(m|ft|mm)$", str(self._fields.get(key, "")).strip()) or re.search(
            r"_(m|ft|mm)$", key
        )
        return (self._number([key]) or 0) * (metres_per(unit[1]) if unit else self._scale) or None

    def _number(self, names: Iterable[str]) -> float | None:
        """None also for the negative numbers that GIS files use to mean unknown."""
        if (key := next((key for key in map(field_key, names) if key in self._fields), None)) is None:
            return None
        text = re.sub(r"\s*(m|ft|mm)$", "", str(self._fields[key]).strip())
        try:
            value = float(re.sub(r",(?=\d\d?$)", ".", text))
        except ValueError:
            raise InputError(f"{self._label} has {key} = '{text[:40]}', which is no number.") from None
        return value if 0 <= value < math.inf else None
