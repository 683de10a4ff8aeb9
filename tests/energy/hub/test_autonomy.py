"""Wind, the generator, unserved energy, grid integration and several years, each worked out on paper."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from morphohub.energy.hub import HubInput, solve_hub
from morphohub.energy.hub.inputs import Outdoors
from morphohub.energy.wind import Turbine

OFF, ON = {"enabled": False}, {"enabled": True}
NOON = 1.0 * (np.arange(24) == 12)
YEARS_20 = 0.1018522
BARE = {"target": -100, "chp": OFF, "battery": OFF, "heat_store": OFF}
SPEEDS = {"cut_in_m_s": 3, "rated_m_s": 10, "cut_out_m_s": 25}
OPEN_FIELD = {"fetch_roughness_m": 0.14, "fetch_displacement_m": 0, "roughness_m": 0.14, "displacement_m": 0}


def test_the_three_steps_of_the_wind_atlas():
    turbine = Turbine(
        rated_kw=50, hub_height_m=25, blending_height_m=20, roughness_m=0.4, displacement_m=5, **SPEEDS
    )
    # ln(200/0.14)/ln(10/0.14), ln(16.9/0.7)/ln(196.9/0.7) and ln(20/0.4)/ln(15/0.4).
    assert turbine.speed_ratio() == approx(1.70180 * 0.56460 * 1.07937, rel=1e-4)
    assert turbine.speed_ratio(displacement_m=40) == 0
    assert turbine.power_kw(np.array([2, 3, 6.5, 10, 25, 26])) == approx([0, 0, 25, 50, 50, 0])


def test_turbines_come_whole_and_see_the_wind_at_their_hub(district, settings):
    at_hub = math.log(30 / 0.14) / math.log(10 / 0.14)
    windy = replace(district(electricity=25), outdoors=Outdoors(np.zeros(8760), np.full(8760, 6.5 / at_hub)))
    supply = solve_hub(windy, settings(**BARE, grid=OFF, wind=ON | OPEN_FIELD))
    assert supply.sizes["wind_kw"] == approx(60)  # at 10 kW each
    assert supply.cost["total"] == approx(180_000 * YEARS_20 + 25 * 8760 * 0.02)


def test_sets_burn_by_their_fuel_curve_and_keep_their_least_load(district, settings):
    # Two sets run at noon. At night one runs, at its least 7.5 kW, and dumps 2.5.
    supply = solve_hub(district(electricity=5 + 35 * NOON), settings(**BARE, grid=OFF, generator=ON))
    litres = 365 * (0.246 * (40 + 23 * 7.5) + 0.08145 * (50 + 23 * 25))
    assert (supply.sizes["generator_kw"], supply.years[0].fuel_l) == approx((50, litres))
    assert (supply.cost["fuel"], supply.carbon_kg) == approx((1.2 * litres, 2.68 * litres))
    assert supply.dispatch["generator_dumped_kw"][0] == approx(2.5)


def test_load_is_lost_up_to_its_probability(district, settings):
    # 1% of 250 kWh a day is 2.5 kWh off the noon, which lets the grid's limit hold.
    inputs, keys = district(electricity=10 + 10 * NOON), {"unserved": ON | {"probability": 0.01}}
    supply = solve_hub(
        inputs, settings(**BARE, **keys, grid={"import_limit_kw": 17.5}, time="typical_days", days=2)
    )
    assert (supply.years[0].unserved_kwh, supply.years[0].unserved_hours) == (approx(912.5), 365)
    assert (supply.cost["unserved"], supply.check.unmet_hours) == (approx(1825), 0)
    tighter = settings(**BARE, **keys, grid={"import_limit_kw": 17.4}, generator=ON)
    assert solve_hub(inputs, tighter).sizes["generator_kw"] == 25


def test_grid_integration_counts_the_chiller(district, settings):
    inputs = district(electricity=6 * NOON, cooling=12 * NOON, sun=[1000 * NOON], area=[99])
    supply = solve_hub(inputs, settings(**BARE, grid={"most_share": 0.1}))
    assert supply.sizes["pv_m2"] == approx(9 / 0.18)


@pytest.mark.parametrize("time", ["typical_days", "full_year"])
def test_one_system_serves_several_years_at_their_weighted_cost(settings, time):
    cooling_kw, nothing = np.repeat([30.0, 45.0], 8760), np.zeros(2 * 8760)
    inputs = HubInput(
        nothing, cooling_kw, nothing, np.empty((0, 2 * 8760)), np.empty(0), 1, year_weights=(0.8, 0.2)
    )
    supply = solve_hub(inputs, settings(**BARE, time=time, days=2, grid={"price_per_kwh": 0.3}))
    capital, costs = 45 * 360 * YEARS_20, np.array([30, 45]) * 8760 * (0.1 + 0.01)
    assert [year.cost for year in supply.years] == approx(capital + costs)
    assert supply.cost["total"] == approx(capital + costs @ [0.8, 0.2])
    assert [year.unserved_kwh for year in supply.years] == [0, 0]
    assert [year.unserved_kwh for year in supply.first_year_system] == approx([0, 15 * 8760])
