"""Against the table in the README of the four blocks, which comes from a separate model."""

import numpy as np
import pytest

from morphohub.energy.hub import HubInput, solve_hub

FLOOR_M2 = 20_691
CHEAP = {
    "heat_pump": {"capital": 300, "maintenance": 0.01},
    "battery": {"capital": 60},
    "heat_store": {"capital": 10},
}
CASES = [(0.8, {}, 246_535), (0.9, {}, 248_341), (1, {}, 269_645), (1.1, {}, 354_843), (1, CHEAP, 264_973)]


@pytest.fixture
def four_blocks(shared):
    folder = shared / "reference" / "four_blocks"
    hourly = np.loadtxt(folder / "profiles.csv", delimiter=",", skiprows=1).T
    area_m2 = np.loadtxt(folder / "surfaces.csv", delimiter=",", skiprows=1, usecols=1)
    return HubInput(*hourly[:3], hourly[3:], area_m2, FLOOR_M2)


@pytest.mark.parametrize(("target", "changes", "cost"), CASES)
def test_relaxed_cost(four_blocks, settings, target, changes, cost):
    supply = solve_hub(four_blocks, settings(target=target, relax=True, **changes))
    assert supply.target_met
    assert supply.cost["total"] == pytest.approx(cost, abs=1)


@pytest.mark.parametrize(("target", "changes", "relaxed_cost"), CASES)
def test_whole_units_are_proven_within_one_percent(four_blocks, settings, target, changes, relaxed_cost):
    supply = solve_hub(four_blocks, settings(target=target, **changes))
    assert supply.target_met
    assert supply.solver_status == "optimal"
    assert supply.gap <= 0.01
    assert relaxed_cost - 1 <= supply.cost["total"] <= 1.01 * relaxed_cost


@pytest.mark.parametrize("relax", [True, False])
def test_highest_reachable_target(four_blocks, settings, relax):
    supply = solve_hub(four_blocks, settings(target=1.3, relax=relax))
    assert not supply.target_met
    assert 1 - supply.carbon_kg / (96.5 * FLOOR_M2) == pytest.approx(1.116, abs=1e-3)
    assert supply.gap <= 0.01


@pytest.mark.parametrize(("target", "cost"), [(0.8, 254_503), (0.9, 261_024), (1, 283_363), (1.1, 368_145)])
def test_typical_days_come_near_the_full_year_and_hold_in_it(four_blocks, settings, target, cost):
    supply = solve_hub(four_blocks, settings(target=target, relax=True, time="typical_days"))
    assert supply.target_met
    assert (supply.cost["total"], supply.check.cost) == pytest.approx((cost, cost), rel=0.02)
    assert supply.check.cost >= cost - 1
    assert supply.check.unmet_hours == 0
    assert supply.highest_target == pytest.approx(1.116, abs=2e-3)


def test_the_full_year(four_blocks, settings):
    supply = solve_hub(four_blocks, settings(target=1, relax=True, time="full_year"))
    assert supply.cost["total"] == pytest.approx(283_363, rel=0.002)
    assert supply.cost["total"] * (1 - supply.gap) <= 283_364
