"""The parts of a result that describe the buildings, their place and the sources of its values."""

from typing import Any, Literal

from morphohub.design.results.json_document import JsonDocument


class BuildingResult(JsonDocument):
    name: str
    uses: list[str] = []
    """From the ground up."""
    storeys: int
    floor_area_m2: float
    volume_m3: float
    """Of the solid as drawn."""
    demand_kwh: dict[str, float] | None = None
    """By end use. Left out where one meter serves several buildings."""
    sda_by_storey: list[float] | None = None
    """The spatial daylight autonomy of each storey, from the lowest up."""
    year_built: int | None = None
    """Of the lowest storey. Left out where none is given, and under the paper presets, which read none."""


class SurfaceResult(JsonDocument):
    name: str
    """Its column in `profiles.csv`."""
    building: str | None = None
    kind: Literal["roof", "wall"] | None = None
    azimuth_deg: float | None = None
    """Clockwise from north; 0 for a flat roof."""
    tilt_deg: float | None = None
    area_m2: float
    """The part that is open to the air."""
    irradiation_kwh_m2: float
    pv_m2: float | None = None
    pv_value_per_m2: float | None = None
    """What one more m² of PV here would save in a year, after its own cost."""


class WeatherResult(JsonDocument):
    file: str
    place: str
    latitude_deg: float
    longitude_deg: float


class PlaceResult(JsonDocument):
    country: str | None = None
    """The two letters of ISO 3166."""
    region: str | None = None
    """The two letters of a US state."""
    climate_zone: str
    """After ASHRAE 169, such as `5A`."""


class SourceResult(JsonDocument):
    """One value that came from the library."""

    key: str
    """Its dotted study key."""
    value: Any
    unit: str
    source: str
    year: int | None = None
    assumed: bool
    """True where no source stands behind it."""
    note: str | None = None
    """How it was derived from the source, or why it was assumed."""


class DaylightResult(JsonDocument):
    """Of all floors together, but for those without heating, such as parking."""

    sda: float
    """The share of the floor that has 300 lx for half of the hours from 08:00 to 18:00."""
    mean_autonomy: float
    """The share of those hours with 300 lx, averaged over the floor."""
    note: str = "This is the geometric part of IES LM-83: open plans, with no blinds drawn."


class ComfortResult(JsonDocument):
    overheated_hours: int
    """The occupied hours above `above_c` in the worst storey without cooling; 0 if all have cooling."""
    above_c: float
    building: str | None = None
    storey: int | None = None
    """From 0 for the lowest."""
    note: str | None = None
