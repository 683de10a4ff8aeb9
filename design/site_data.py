"""The hourly series that a study names, read once, so that they can be sent to a worker."""

import hashlib
from dataclasses import dataclass
from typing import Any

from morphohub.design.cache import Cache, key_of
from morphohub.design.climate import read_year, weather_of
from morphohub.design.meter import Metered, read_meter
from morphohub.design.study import Study
from morphohub.design.tariff import tariff_key, tariff_of
from morphohub.energy.weather import Weather
from morphohub.geometry.arrays import Floats
from morphohub.geometry.text_files import read_bytes

_meters: Cache[Metered] = Cache("meter", 4)


@dataclass(frozen=True, eq=False)
class SiteData:
    years: tuple[Weather, ...]
    tariff: dict[str, Floats]
    meter: Metered | None
    key: str
    """Changes with the content of any of them."""


def read_site_data(study: Study, reuse: bool = True) -> SiteData:
    years = weather_of(study, reuse), *(read_year(path, reuse) for path in study.site.other_weather)
    meter, meter_key, run = None, "", study.demand
    if run.meter_file:
        path = run.meter_file.expanduser()
        options: dict[str, Any] = {
            "column": run.meter_column,
            "unit": run.meter_unit,
            "utc_offset_h": years[0].utc_offset_h,
        }
        meter_key = key_of(hashlib.sha256(read_bytes(path, "meter file")).digest(), path.name, options)
        meter = _meters.get(meter_key, lambda: read_meter(path, **options), reuse)
    key = key_of([year.key for year in years], tariff_key(study), meter_key)
    return SiteData(years, tariff_of(study), meter, key)
