import numpy as np
import pytest
from pytest import approx

from morphohub.energy.weather import bundled_epw, parse_epw, read_epw
from morphohub.geometry.errors import InputError

LINES = bundled_epw().read_text("latin-1").splitlines()
HEADER, ROWS = LINES[:8], [line.split(",") for line in LINES[8:]]


def column(number):
    return np.array([float(row[number]) for row in ROWS])


def text_of(rows):
    return "\n".join([*HEADER, *(",".join(row) for row in rows)])


def changed(hours, number, value):
    return [[*row[:number], value, *row[number + 1 :]] if n in hours else row for n, row in enumerate(ROWS)]


def test_each_hour_is_the_files_own_row(chicago):
    assert (chicago.latitude_deg, chicago.longitude_deg, chicago.utc_offset_h) == (41.98, -87.92, -6)
    assert chicago.air_c == approx(column(6))
    assert chicago.direct_normal_w_m2 == approx(column(14))
    assert chicago.sky_infrared_w_m2 == approx(column(12))
    assert not chicago.warnings


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(tmp_path, encoding):
    path = tmp_path / "météo.epw"
    path.write_bytes(
        text_of(ROWS).replace("Chicago Ohare Intl Ap", "Zürich").replace("\n", "\r\n").encode(encoding)
    )
    assert read_epw(path).place == "Zürich"


def test_a_leap_day_shifts_nothing():
    leap_day = [[row[0], "2", "29", *row[3:]] for row in ROWS[:24]]
    weather = parse_epw(text_of(ROWS[: 59 * 24] + leap_day + ROWS[59 * 24 :]), "leap.epw")
    assert weather.air_c == approx(column(6))


def test_half_hours_are_averaged():
    weather = parse_epw(text_of([row for row in ROWS for _ in range(2)]), "fine.epw")
    assert weather.diffuse_w_m2 == approx(column(15))
    assert "30-minute" in weather.warnings[0]


def test_a_gap_is_filled_and_energyplus_sees_the_same():
    weather = parse_epw(text_of(changed({4000}, 6, "99.9")), "gap.epw")
    bridged_c = (column(6)[3999] + column(6)[4001]) / 2
    assert weather.air_c[4000] == approx(bridged_c)
    assert float(weather.epw_text.splitlines()[8 + 4000].split(",")[6]) == approx(bridged_c)
    assert "air temperature (1 h from 16 June)" in weather.warnings[0]


def test_a_long_gap_in_the_sun_keeps_nights_dark():
    weather = parse_epw(text_of(changed(range(4000, 4100), 15, "9999")), "gap.epw")
    assert weather.diffuse_w_m2[4008:4100:24].max() == 0
    assert weather.diffuse_w_m2[4020:4100:24].min() > 50


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("hello", "no LOCATION line"),
        (text_of(ROWS).replace("\n", " "), "no data rows"),
        (text_of(ROWS[:264]), "only 264 of the year's"),
        (text_of(ROWS + ROWS), "more than one year"),
        (text_of(changed(range(8760), 14, "9999")), "lacks direct radiation"),
        (text_of(changed({10}, 1, "13")), "row 11"),
        (text_of(ROWS).replace("41.98", "north"), "latitude"),
    ],
    ids=lambda value: value[:24],
)
def test_broken_files_are_named(text, words):
    with pytest.raises(InputError, match=words) as caught:
        parse_epw(text, "bad.epw")
    assert "bad.epw" in str(caught.value)
