"""The weather and the sky of a study, each computed once for a file's content."""

from morphohub.common.cache import Cache
from morphohub.common.code_keys import StageCode
from morphohub.design.study.study import Study
from morphohub.energy.solar.sky import Sky, build_sky
from morphohub.energy.weather import Weather
from morphohub.energy.weather.cached import read_year

SKY_MODULE = "morphohub.energy.solar.sky"

_skies: Cache[Sky] = Cache("sky", 8, on_disk=True, code=StageCode(__name__))


def weather_of(study: Study, reuse: bool = True) -> Weather:
    return read_year(study.site.weather, reuse)


def weather_warnings(study: Study, *years: Weather) -> list[str]:
    default = f"No weather file was given, so {years[0].source}, which comes with EnergyPlus, is used."
    return [*([] if study.site.weather else [default]), *(text for year in years for text in year.warnings)]


def sky_of(weather: Weather, reuse: bool = True) -> Sky:
    return _skies.get(weather.key, lambda: build_sky(weather), reuse)
