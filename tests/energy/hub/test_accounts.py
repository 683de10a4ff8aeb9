"""Balances, store levels, cost and carbon, recomputed from a `Supply` with NumPy alone."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from morphohub.common.errors import InputError
from morphohub.energy.hub import solve_hub

SLACK = 1e-5
EVERYTHING = {
    "heat_pump": {"capital": 250, "maintenance": 0.045},
    "battery": {"capital": 60, "maintenance": 0.002},
    "heat_store": {"capital": 30},
    "chp": {"capital": 600},
}


def audit(inputs, hub, supply):
    flow, size, weights = supply.dispatch, supply.sizes, supply.hour_weights

    def mean(year):
        return np.bincount(supply.modelled_hour, year) / weights

    def same(left, right):
        np.testing.assert_allclose(left, right, rtol=1e-7, atol=SLACK)

    def at_most(left, right):
        assert np.all(left <= right + SLACK)

    assert weights.sum() == 8760
    assert all(np.isfinite(values).all() and values.min() >= 0 for values in flow.values())
    assert all(value == 0 or value > 1e-8 for value in size.values())
    for carrier in ("heating_kw", "cooling_kw", "electricity_kw"):
        same(flow[carrier], mean(getattr(inputs, carrier)))

    heat_kw = flow["boiler_kw"] + flow["heat_pump_kw"] + flow["chp_heat_kw"]
    same(heat_kw + flow["heat_store_discharge_kw"] - flow["heat_store_charge_kw"], flow["heating_kw"])
    same(flow["chiller_kw"], flow["cooling_kw"])
    made_kw = flow["pv_kw"] + flow["chp_kw"]
    used_kw = flow["heat_pump_kw"] / hub.heat_pump.cop + flow["chiller_kw"] / hub.chiller.cop
    net_kw = flow["import_kw"] - flow["export_kw"]
    stored_kw = flow["battery_charge_kw"] - flow["battery_discharge_kw"]
    same(made_kw + net_kw, flow["electricity_kw"] + used_kw + stored_kw)
    at_most(flow["export_kw"], made_kw)

    at_most(supply.pv_m2, inputs.pv_area_m2)
    same(supply.pv_m2.sum(), size["pv_m2"])
    at_most(flow["pv_kw"], mean(supply.pv_m2 @ inputs.irradiance_w_m2) * hub.pv.efficiency / 1000)
    for name in ("boiler_kw", "heat_pump_kw", "chp_kw", "chiller_kw"):
        at_most(flow[name], size[name])
    ratio = hub.chp.heat_per_electric
    at_most(inputs.heating_kw, size["boiler_kw"] + size["heat_pump_kw"] + ratio * size["chp_kw"])
    at_most(inputs.cooling_kw, size["chiller_kw"])
    at_most(flow["chp_heat_kw"], ratio * flow["chp_kw"])
    at_most((1 - hub.chp.heat_dump) * ratio * flow["chp_kw"], flow["chp_heat_kw"])
    if not hub.relax:
        assert size["chp_kw"] % hub.chp.unit_kw == 0
        at_most(hub.chp.least_load * hub.chp.unit_kw, flow["chp_kw"][flow["chp_kw"] > 0])

    for name in ("battery", "heat_store"):
        store, size_kwh = getattr(hub, name), size[f"{name}_kwh"]
        level, charge, discharge = (
            flow[f"{name}_{part}"].reshape(12, 24) for part in ("level_kwh", "charge_kw", "discharge_kw")
        )
        change = charge * store.charge_efficiency - discharge / store.discharge_efficiency
        same(level, (1 - store.loss_per_h) * np.roll(level, 1, axis=1) + change)
        at_most(level, size_kwh)
        at_most(store.least_level * size_kwh, level)
        at_most(charge, store.charge_per_h * size_kwh)
        at_most(discharge, store.discharge_per_h * size_kwh)

    capital = maintenance = 0
    for key, amount in size.items():
        name = key.rpartition("_")[0]
        plant = getattr(hub, name)
        capital += (
            amount * plant.capital / ((1 + hub.interest) ** -np.arange(1.0, plant.life_years + 1)).sum()
        )
        maintenance += plant.maintenance * weights @ flow.get(f"{name}_kw", flow.get(f"{name}_discharge_kw"))
    gas_kwh = weights @ (flow["boiler_kw"] / hub.boiler.efficiency + flow["chp_kw"] / hub.chp.efficiency)
    cost = {
        "credits": 0,
        "unserved": 0,
        "capital": capital,
        "maintenance": maintenance,
        "fuel": gas_kwh * hub.gas.price_per_kwh,
        "electricity": weights @ (flow["import_kw"] * np.tile(hub.grid.price_per_kwh, 12)),
    }
    sales = weights @ flow["export_kw"] * hub.grid.feed_in_per_kwh
    assert supply.cost == pytest.approx(
        cost | {"sales": sales, "total": sum(cost.values()) - sales}, abs=1e-3
    )
    carbon_kg = gas_kwh * hub.gas.carbon_kg_kwh + weights @ net_kw * hub.grid.carbon_kg_kwh
    assert supply.carbon_kg == pytest.approx(carbon_kg, abs=1e-3)
    limit_kg = (1 - hub.target) * hub.reference_carbon_kg_m2 * inputs.floor_area_m2
    assert supply.target_met == (carbon_kg <= limit_kg + 0.01)
    assert np.isfinite([supply.gap, supply.price_per_t]).all()


def test_accounts_hold_with_every_technology_in_use(town, settings):
    inputs, hub = town(heat=3), settings(target=1, **EVERYTHING)
    supply = solve_hub(inputs, hub)
    for name in ("pv_kw", "heat_pump_kw", "chp_kw", "battery_discharge_kw", "heat_store_discharge_kw"):
        assert supply.dispatch[name].max() > 1, name
    audit(inputs, hub, supply)


@pytest.mark.parametrize("target", [0.9, 2])
@pytest.mark.parametrize(
    "shape", [{"floor": 100}, {"floor": 1e6}, {"heat": 0, "cool": 5}, {"heat": 4, "cool": 0}], ids=str
)
def test_accounts_hold_for_any_district(town, settings, shape, target):
    inputs, hub = town(**shape), settings(target=target)
    supply = solve_hub(inputs, hub)
    audit(inputs, hub, supply)
    assert supply.target_met == (target < 1)
    assert supply.gap <= 0.01 or not supply.target_met


def test_splitting_surfaces_changes_nothing(town, settings):
    inputs, hub = town(), settings(target=1, relax=True)
    pieces = replace(
        inputs,
        irradiance_w_m2=np.repeat(inputs.irradiance_w_m2, 100, axis=0),
        pv_area_m2=np.repeat(inputs.pv_area_m2, 100) / 100,
    )
    assert solve_hub(pieces, hub).cost["total"] == pytest.approx(solve_hub(inputs, hub).cost["total"])


def test_price_of_carbon_is_the_slope_of_the_cost(town, settings):
    low, high = (solve_hub(town(), settings(target=target, relax=True)) for target in (1, 1.0001))
    slope = (high.cost["total"] - low.cost["total"]) / (low.carbon_kg - high.carbon_kg)
    assert low.price_per_t == pytest.approx(1000 * slope, rel=0.01)


def test_results_depend_on_neither_order_nor_threads(town, settings):
    jobs = [
        (town(), settings(target=1)),
        (town(heat=3), settings(target=2)),
        (town(floor=5000), settings(target=0.5)),
        (town(), settings(target=1, relax=True)),
    ]
    forwards = [pickle.dumps(solve_hub(*job)) for job in jobs]
    with ThreadPoolExecutor(2) as pool:
        backwards = list(pool.map(lambda job: pickle.dumps(solve_hub(*job)), jobs[::-1]))
    assert forwards == backwards[::-1]


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"heating_kw": np.zeros(24)}, "heating_kw"),
        ({"cooling_kw": np.full(8760, np.nan)}, "cooling_kw"),
        ({"electricity_kw": np.full(8760, -1.0)}, "electricity_kw"),
        ({"pv_area_m2": np.ones(2)}, "irradiance_w_m2"),
        ({"floor_area_m2": 0}, "floor area"),
    ],
)
def test_bad_input_is_named(district, changes, named):
    with pytest.raises(InputError, match=named):
        replace(district(), **changes)


def test_importing_the_hub_loads_no_solver_and_its_solver_loads_no_pyomo():
    code = "import sys, morphohub.energy.hub; assert 'highspy' not in sys.modules; "
    code += "import morphohub.energy.hub.solver.sizing; assert 'pyomo' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
