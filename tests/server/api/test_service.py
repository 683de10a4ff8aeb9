from scenes import steady_epw

from morphohub.design import Study
from morphohub.server.api.access import Access
from morphohub.server.api.service import Service


def test_the_same_keys_give_the_same_study_until_its_weather_file_changes(tmp_path):
    service = Service(Study.from_preset("local"), Access())
    keys = {"site.weather": str(steady_epw(tmp_path, air_c=30))}
    hot = service.study_with(keys)
    assert service.study_with(keys) is hot
    assert hot.place.climate_zone[0] == "0"
    assert str(steady_epw(tmp_path, air_c=-10)) == keys["site.weather"]
    assert service.study_with(keys).place.climate_zone == "8"
