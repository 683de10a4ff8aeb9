"""The hourly series that a study names, read once, so that they can be sent to a worker."""

from dataclasses import dataclass

from morphohub.design.cache import key_of
from morphohub.design.climate import weather_of
from morphohub.design.study import Study
from morphohub.design.tariff import tariff_key, tariff_of
from morphohub.energy.weather import Weather
from morphohub.geometry.arrays import Floats


@dataclass(frozen=True, eq=False)
class SiteData:
    weather: Weather
    tariff: dict[str, Floats]
    key: str
    """Changes with the content of any of them."""


def read_site_data(study: Study, reuse: bool = True) -> SiteData:
    weather = weather_of(study, reuse)
    return SiteData(weather, tariff_of(study), key_of(weather.key, tariff_key(study)))
