"""Cases small enough to work out on paper."""

import numpy as np
import pytest

from morphohub.energy.hub import annuity_factor, solve_hub

# Capital recovery factors at 8%, from an interest table.
YEARS_20, YEARS_30 = 0.1018522, 0.0888274
NO_TARGET = -100
NOON = 1.0 * (np.arange(24) == 12)
DEAR = {"capital": 1e5}


def test_annuity_factor():
    assert annuity_factor(0.08, 20) == pytest.approx(YEARS_20)
    assert annuity_factor(0, 20) == 0.05


def test_nothing_to_supply_costs_nothing(district, settings):
    supply = solve_hub(district(), settings())
    assert supply.target_met
    assert set(supply.sizes.values()) == set(supply.cost.values()) == {0}
    assert (supply.gap, supply.price_per_t, supply.carbon_kg) == (0, 0, 0)


def test_boiler_chiller_and_grid(district, settings):
    supply = solve_hub(district(heating=9.4, cooling=6, electricity=8), settings(target=NO_TARGET))
    assert supply.cost == pytest.approx(
        {
            "capital": 9.4 * 200 * YEARS_30 + 6 * 360 * YEARS_20,
            "maintenance": 8760 * 0.01 * (9.4 + 6),
            "fuel": 8760 * 10 * 0.09,
            "electricity": 365 * 10 * (10 * 0.24 + 14 * 0.12),
            "credits": 0,
            "unserved": 0,
            "sales": 0,
            "total": 387.0 + 1349.04 + 7884 + 14892,
        },
        rel=1e-5,
    )
    assert supply.carbon_kg == pytest.approx(8760 * 10 * (0.237 + 0.594))
    assert supply.price_per_t == 0


def test_plant_covers_the_real_peak_not_the_mean_day(district, settings):
    spike = np.zeros(8760)
    spike[100] = 31
    supply = solve_hub(district(heating=spike, cooling=2 * spike), settings())
    assert supply.dispatch["heating_kw"].max() == pytest.approx(1)
    assert (supply.sizes["boiler_kw"], supply.sizes["chiller_kw"]) == pytest.approx((31, 62))


def test_pv_fills_the_best_surface_first_and_sets_the_price_of_carbon(district, settings):
    # A m² yields 65.7 kWh on the second surface and half that on the first; net zero needs 3,650 kWh.
    inputs = district(electricity=10 * NOON, sun=[500 * NOON, 1000 * NOON], area=[100, 20])
    supply = solve_hub(inputs, settings(target=1))
    assert supply.pv_m2 == pytest.approx([(3650 - 20 * 65.7) / 32.85, 20])
    # A kWh less from PV saves its capital and maintenance, and must be bought.
    per_kwh = 300 * YEARS_20 / 32.85 + 0.06 - 0.24
    supply = solve_hub(inputs, settings(target=0.99))
    assert supply.price_per_t == pytest.approx(1000 * per_kwh / 0.594, rel=1e-5)


def test_the_grid_is_not_resold_to_itself(district, settings):
    supply = solve_hub(district(electricity=5), settings(target=NO_TARGET, grid={"feed_in_per_kwh": 0.23}))
    assert supply.cost["sales"] == 0


def test_heat_pump_makes_up_the_carbon_that_a_boiler_cannot(district, settings):
    boiler_kg, pump_kg = 87_600 * 0.237 / 0.94, 87_600 * 0.594 / 3.2
    target = 1 - (0.25 * boiler_kg + 0.75 * pump_kg) / 96_500
    flat = {"price_per_kwh": [0.2] * 24}
    supply = solve_hub(district(heating=10), settings(target=target, chp=DEAR, grid=flat))
    assert (supply.sizes["boiler_kw"], supply.sizes["heat_pump_kw"]) == pytest.approx((2.5, 7.5))


def test_battery_moves_cheap_power_to_the_dear_hour(district, settings):
    # 3.3 kW for an hour needs 10 kWh, since a kWh of battery gives at most 0.33 kW.
    battery = {"capital": 10, "loss_per_h": 0}
    supply = solve_hub(district(electricity=3.3 * NOON), settings(battery=battery))
    assert supply.sizes["battery_kwh"] == pytest.approx(10)
    assert supply.cost["total"] == pytest.approx(100 * YEARS_20 + 365 * 3.3 / 0.92**2 * 0.12)


def test_chp_comes_in_whole_units(district, settings):
    # At 0.5 a kWh from the grid, the CHP should cover all 70 kW, whose heat is just what is needed.
    inputs = district(heating=70 * 1.73, electricity=70)
    dear_grid = {"target": NO_TARGET, "grid": {"price_per_kwh": [0.5] * 24, "feed_in_per_kwh": 0}}
    running = 8760 * 70 * (0.09 / 0.3 + 0.021)
    for relax, size_kw in ((True, 70), (False, 100)):
        supply = solve_hub(inputs, settings(relax=relax, **dear_grid))
        assert supply.sizes["chp_kw"] == pytest.approx(size_kw)
        assert supply.cost["total"] == pytest.approx(running + size_kw * 1500 * YEARS_20)


@pytest.mark.parametrize(("heating_kw", "output_kw"), [(18, 0), (22, 22 / 0.865)])
def test_chp_stays_off_below_its_least_load(district, settings, heating_kw, output_kw):
    # At 25 kW, with half its heat dumped, a unit still gives 21.6 kW of heat.
    dear_grid = settings(target=NO_TARGET, grid={"price_per_kwh": [0.5] * 24}, heat_store=DEAR)
    supply = solve_hub(district(heating=heating_kw, electricity=100), dear_grid)
    assert supply.dispatch["chp_kw"] == pytest.approx(np.full(288, output_kw))


def test_a_target_out_of_reach_gives_the_cheapest_of_the_closest(district, settings):
    inputs = district(electricity=100 * NOON, sun=[1000 * NOON, 0 * NOON], area=[50, 50])
    supply = solve_hub(inputs, settings(target=1))
    assert not supply.target_met
    assert "out of reach" in supply.warnings[0]
    hair_kg = 2e-4 * 96_500
    assert supply.carbon_kg == pytest.approx(365 * 91 * 0.594 + hair_kg)
    assert supply.pv_m2 == pytest.approx([50 - hair_kg / (65.7 * 0.594), 0])
    assert supply.sizes["battery_kwh"] == supply.sizes["heat_store_kwh"] == 0
