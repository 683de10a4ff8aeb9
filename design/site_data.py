"""The hourly series that a study names, read once, so that they can be sent to a worker."""

from dataclasses import dataclass

from morphohub.design.cache import key_of
from morphohub.design.climate import read_year, weather_of
from morphohub.design.study import Study
from morphohub.design.tariff import tariff_key, tariff_of
from morphohub.energy.weather import Weather
from morphohub.geometry.arrays import Floats


@dataclass(frozen=True, eq=False)
class SiteData:
    years: tuple[Weather, ...]
    tariff: dict[str, Floats]
    key: str
    """Changes with the content of any of them."""


def read_site_data(study: Study, reuse: bool = True) -> SiteData:
    years = weather_of(study, reuse), *(read_year(path, reuse) for path in study.site.other_weather)
    return SiteData(years, tariff_of(study), key_of([year.key for year in years], tariff_key(study)))
