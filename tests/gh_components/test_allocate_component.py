"""Allocate against the real server."""

import math

import pytest

from morphohub.gh_components.runtime.wires import pack


def rectangle(west, south, east, north, z=0, per_m=1):
    ring = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return {"polyline": [[x * per_m, y * per_m, z * per_m] for x, y in ring]}


PLOTS = [rectangle(0, 0, 50, 50), rectangle(50, 0, 100, 50)]
NO_WIND = pack("Settings", set={"allocation.wind.enabled": "false"})


@pytest.fixture
def allocate(solve, server):
    return lambda **inputs: solve("allocate", url=server.url, run=True, **inputs)


def test_a_footprint_in_millimetres_gets_its_modules(allocate):
    made = allocate(
        units="Millimeters",
        parcels=[rectangle(0, 0, 50, 50, per_m=1000), rectangle(50, 0, 100, 50, per_m=1000)],
        footprints=[rectangle(55, 5, 90, 30.4, per_m=1000)],  # 35 x 25.4 = 889 m²
        heights=[8000],
        demand=1e9,
        settings=NO_WIND,
    )
    assert (made.modules, made.has_pv, made.has_turbine) == ([0, 176], [False, True], [False, False])
    assert made.no_turbine == ["turbines are switched off"] * 2
    assert "Capital: 98,400 EUR" in made.summary
    assert any("cannot meet the demand" in warning for warning in made.warnings)


def test_one_value_serves_all(allocate):
    assert allocate(parcels=PLOTS, roof_areas=[889], demand=1e9, settings=NO_WIND).modules == [176, 176]


def test_a_round_roof_keeps_its_area(allocate):
    round_roof = {"circle": math.sqrt(889 / math.pi)}
    assert allocate(parcels=[{"circle": 40}], footprints=[round_roof], demand=1e9).modules == [176]


def test_a_turbine_and_its_contours_are_in_document_units(allocate):
    plot = rectangle(100, 0, 160, 60, z=2, per_m=1000)
    made = allocate(units="Millimeters", parcels=[plot], roof_areas=[0], roughness=[0.03], demand=1e9)
    [(x, y, z)] = made.turbines
    assert 100_000 <= x <= 160_000 and 0 <= y <= 60_000 and z == pytest.approx(2000)
    assert (made.has_turbine, made.no_turbine) == ([True], [""])
    assert made.inner_contours == [{"centre": [x, y, z], "radius": pytest.approx(10_150)}]
    assert made.outer_contours[0]["radius"] == pytest.approx(31_000 + 10_150)


@pytest.mark.parametrize(
    ("inputs", "sentence"),
    [
        (
            {"parcels": [PLOTS[0], {"polyline": PLOTS[1]["polyline"][:-1]}]},
            "Item 1 of parcels is an open curve",
        ),
        ({"parcels": [None]}, "Item 0 of parcels is null"),
        ({"parcels": [{"polyline": [[0, 0, 0], [9, 0, 0], [9, 0, 9], [0, 0, 0]]}]}, "encloses no area"),
        ({"roughness": [1, 1, 1]}, "roughness has 3 values for 2 parcels"),
        ({"roof_areas": [-1]}, "Item 0 of roof_areas is -1"),
        ({"roof_areas": []}, "give footprints or roof_areas"),
        ({"demand": None}, "there is no demand"),
    ],
)
def test_bad_input_is_one_sentence(allocate, inputs, sentence):
    [error] = allocate(**{"parcels": PLOTS, "roof_areas": [889], "demand": 1e4} | inputs).errors
    assert sentence in error
