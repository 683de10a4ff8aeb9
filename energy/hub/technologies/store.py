"""What all stores share. Levels are those at the end of the hour, and a cycle ends as it began.

level[t] = (1 - loss) x level[t - 1] + charge_efficiency x charge[t] - discharge[t] / discharge_efficiency
least_level x size <= level[t] <= size
charge[t] <= charge_per_h x size
discharge[t] <= discharge_per_h x size

The variable is the level above the least, which turns one equation an hour into a bound.
"""

from collections.abc import Callable

import numpy as np

from morphohub.energy.hub.case import Case
from morphohub.energy.hub.model import Expr, Hub
from morphohub.energy.hub.settings import StoreSettings
from morphohub.geometry.arrays import Floats


def build_store(hub: Hub, name: str, carrier: str, store: Callable[[Case], StoreSettings]) -> None:
    kept = hub.parameter("kept", lambda case: 1 - store(case).loss_per_h)
    stored = hub.parameter("stored", lambda case: store(case).charge_efficiency)
    drawn = hub.parameter("drawn", lambda case: 1 / store(case).discharge_efficiency)
    charge_per_h = hub.parameter("charge_per_h", lambda case: store(case).charge_per_h)
    discharge_per_h = hub.parameter("discharge_per_h", lambda case: store(case).discharge_per_h)
    least = hub.parameter("least", lambda case: store(case).least_level)
    size_kwh = hub.variable("size_kwh")
    charge_kw = hub.flow("charge_kw")
    discharge_kw = hub.flow("discharge_kw")
    usable_kwh = hub.flow("usable_kwh")

    def level_kwh(t: int) -> Expr:
        return usable_kwh[t] + least * size_kwh

    hub.each_hour(
        "level",
        lambda t: (
            level_kwh(t)
            == kept * level_kwh(hub.previous(t)) + stored * charge_kw[t] - drawn * discharge_kw[t]
        ),
    )
    hub.each_hour("full", lambda t: level_kwh(t) <= size_kwh)
    hub.each_hour("charge_limit", lambda t: charge_kw[t] <= charge_per_h * size_kwh)
    hub.each_hour("discharge_limit", lambda t: discharge_kw[t] <= discharge_per_h * size_kwh)
    hub.supply(carrier, lambda t: discharge_kw[t])
    hub.consume(carrier, lambda t: charge_kw[t])
    hub.install(f"{name}_kwh", size_kwh, discharge_kw, store)
    hub.report(f"{name}_charge_kw", lambda t: charge_kw[t])
    hub.report(f"{name}_discharge_kw", lambda t: discharge_kw[t])
    hub.report(f"{name}_level_kwh", level_kwh)
    hub.only_if(lambda case, gain: _most_gained(store(case), case.timeline.cycle_h, gain) > 0)


def _most_gained(store: StoreSettings, cycle_h: int, gain: dict[str, Floats]) -> float:
    """An upper bound on what a kWh of store gains in a year, after its capital.

    Any value put on the stored energy, hour by hour, gives such a bound by weak duality. The one used
    moves only as far as it must to leave no gain in charging or discharging.
    """
    charging, discharging = (gain[name].reshape(-1, cycle_h) for name in ("charge_kw", "discharge_kw"))
    sell, buy = discharging * store.discharge_efficiency, -charging / store.charge_efficiency
    low, high = np.minimum(sell, buy), np.maximum(sell, buy)
    value = np.empty_like(low)
    now = low[:, -1]
    for hour in 2 * list(range(cycle_h)):  # the first lap finds where the cycle starts
        now = value[:, hour] = np.minimum(np.maximum(now, low[:, hour]), high[:, hour])
    holding = (1 - store.loss_per_h) * np.roll(value, -1, axis=1) - value
    hourly = (
        np.maximum(holding, store.least_level * holding)
        + store.charge_per_h * np.maximum(charging + store.charge_efficiency * value, 0)
        + store.discharge_per_h * np.maximum(discharging - value / store.discharge_efficiency, 0)
    )
    return float(gain["size_kwh"][0] + hourly.sum())
