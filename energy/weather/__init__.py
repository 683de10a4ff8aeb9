"""One year of hourly weather."""

from morphohub.energy.weather.epw import bundled_epw, parse_epw, read_epw, unpack_epw
from morphohub.energy.weather.year import Weather

__all__ = ["Weather", "bundled_epw", "parse_epw", "read_epw", "unpack_epw"]
