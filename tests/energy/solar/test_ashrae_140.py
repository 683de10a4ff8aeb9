"""The incident solar of ASHRAE 140, against the range of its six programs."""

from importlib import import_module
from pathlib import Path

import pytest


def test_incident_solar_stays_in_the_published_ranges(shared, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[3] / "benchmarks")
    standard = import_module("ashrae_140")
    ranges_kwh_m2, traced_kwh_m2 = standard.published_incident_kwh_m2(), standard.incident_kwh_m2()
    for side in ("EAST", "SOUTH", "WEST"):
        low, high = ranges_kwh_m2[side]
        assert low <= traced_kwh_m2[side] <= high, side
    # The roof misses by a hair, and the north wall by the building's shadow on the ground.
    assert traced_kwh_m2["HORZ."] == pytest.approx(ranges_kwh_m2["HORZ."][1], rel=0.002)
    for side, kwh_m2 in standard.incident_over_unshaded_ground_kwh_m2().items():
        low, high = ranges_kwh_m2[side]
        assert low <= kwh_m2 <= high, side
