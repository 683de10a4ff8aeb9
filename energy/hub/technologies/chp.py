"""Combined heat and power, in whole units.

output[t] <= size = unit x units
gas[t] = output[t] / efficiency
heat[t] = heat_per_electric x output[t] - dumped[t]
dumped[t] <= heat_dump x heat_per_electric x output[t]
least_load x unit x running[t] <= output[t] <= largest size x running[t]

With a least load of at most a half, the ranges of one, two and more running units join up, so one
binary an hour is enough. A relaxation could still follow a small heat demand below the least load. This cut
holds whether the CHP is off or on, and forbids that:

least_load x unit x (heat[t] - heat taken into stores[t]) <= heat demand[t] x output[t]
"""

import math

import numpy as np
from pyomo.core import Integers

from morphohub.energy.hub.case import Case
from morphohub.energy.hub.model import Expr, Hub
from morphohub.energy.hub.program import Use
from morphohub.geometry.arrays import Floats


def build(hub: Hub) -> None:
    gas_per_power = hub.parameter("gas_per_power", lambda case: 1 / case.settings.chp.efficiency)
    heat_per_power = hub.parameter("heat_per_power", lambda case: case.settings.chp.heat_per_electric)
    dump = hub.parameter("dump", lambda case: case.settings.chp.heat_dump)
    unit_kw = hub.parameter("unit_kw", lambda case: case.settings.chp.unit_kw)
    least_load = hub.parameter("least_load", lambda case: case.settings.chp.least_load)
    largest_kw = hub.parameter("largest_kw", _largest_kw)
    small_demand_kw = hub.hourly("small_demand_kw", _small_demand_kw)
    size_kw = hub.variable("size_kw", most=largest_kw)
    output_kw = hub.flow("output_kw")
    dumped_kw = hub.flow("dumped_kw")
    hub.each_hour("capacity", lambda t: output_kw[t] <= size_kw)
    hub.each_hour("dump_limit", lambda t: dumped_kw[t] <= dump * heat_per_power * output_kw[t])

    units = hub.variable("units", Use.WHOLE, within=Integers)
    running = hub.switch("running")
    hub.require("whole_units", size_kw == unit_kw * units, Use.WHOLE)
    hub.each_hour("on", lambda t: output_kw[t] >= least_load * unit_kw * running[t], Use.WHOLE)
    hub.each_hour("off", lambda t: output_kw[t] <= largest_kw * running[t], Use.WHOLE)

    def heat_kw(t: int) -> Expr:
        return heat_per_power * output_kw[t] - dumped_kw[t]

    def surplus(t: int) -> Expr:
        taken_kw = sum(intake[t] for intake in hub.intake_kw["heating"])
        return least_load * unit_kw * (heat_kw(t) - taken_kw) <= small_demand_kw[t] * output_kw[t]

    hub.each_hour("surplus", surplus, Use.CUT)

    hub.supply("electricity", lambda t: output_kw[t])
    hub.supply("heating", heat_kw)
    hub.generation_kw.append(output_kw)
    hub.heat_capacity_kw.append(heat_per_power * size_kw)
    hub.burn_gas(lambda t: gas_per_power * output_kw[t])
    hub.install("chp_kw", size_kw, output_kw, lambda case: case.settings.chp)
    hub.report("chp_kw", lambda t: output_kw[t])
    hub.report("chp_heat_kw", heat_kw)
    hub.report("chp_dumped_kw", lambda t: dumped_kw[t])


def _small_demand_kw(case: Case) -> Floats:
    """Heat demand, up to what a unit gives at its least load; beyond that the cut says nothing."""
    chp = case.settings.chp
    return np.minimum(case.demand_kw["heating"], chp.least_load * chp.unit_kw * chp.heat_per_electric)


def _largest_kw(case: Case) -> float:
    """Enough whole units for the year's peak of electricity, or for twice that of heat.

    Without a limit, a CHP that sells at a profit would grow for ever and lose its heat in the store.
    """
    chp, year = case.settings.chp, case.year
    power_kw = (year.electricity_kw + year.cooling_kw / case.settings.chiller.cop).max()
    peak_kw = max(float(power_kw), 2 * float(year.heating_kw.max()) / chp.heat_per_electric)
    return math.ceil(peak_kw / chp.unit_kw) * chp.unit_kw
