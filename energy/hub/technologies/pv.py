"""Photovoltaics, which may be curtailed.

output[t] <= efficiency x sum over surfaces of irradiance[s, t] x area[s]
0 <= area[s] <= what the surface can take

The areas are not in the Pyomo model: `add_surfaces` appends them to the compiled matrix, so that one
model serves any number of surfaces.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, hstack

from morphohub.energy.hub.case import Case
from morphohub.energy.hub.model import Hub
from morphohub.energy.hub.program import Axis, Program, Use

SURFACES = "pv.surface_m2"


def build(hub: Hub) -> None:
    area_m2 = hub.variable("area_m2")
    output_kw = hub.flow("output_kw")
    # The surfaces add their terms to the left of these two.
    hub.require("total_area", area_m2 == 0)
    hub.each_hour("sun", lambda t: output_kw[t] <= 0)
    hub.supply("electricity", lambda t: output_kw[t])
    hub.generation_kw.append(output_kw)
    hub.install("pv_m2", area_m2, output_kw, lambda case: case.settings.pv)
    hub.report("pv_kw", lambda t: output_kw[t])


def add_surfaces(program: Program, case: Case) -> Program:
    """Append a column for the PV area of each surface."""
    yield_kw_m2 = case.timeline.reduce(case.year.irradiance_w_m2) * case.settings.pv.efficiency / 1000
    yield_kw_m2[yield_kw_m2 < 1e-8] = 0  # HiGHS drops such entries
    count, old, rows = len(yield_kw_m2), program.columns, program.rows
    surface, hour = np.nonzero(yield_kw_m2)
    values = np.append(-yield_kw_m2[surface, hour], np.full(count, -1.0))
    row = np.append(rows.index("pv.sun") + hour, np.full(count, rows.index("pv.total_area")))
    entries = csr_array((values, (row, np.append(surface, np.arange(count)))), (len(rows.use), count))
    columns = Axis(
        np.append(old.lower, np.zeros(count)),
        np.append(old.upper, case.year.pv_area_m2),
        np.append(old.use, np.full(count, Use.ALWAYS)),
        old.names | {SURFACES: slice(len(old.use), len(old.use) + count)},
    )
    return replace(
        program,
        cost=np.append(program.cost, np.zeros(count)),
        matrix=hstack([program.matrix, entries], format="csr"),
        columns=columns,
        integer=np.append(program.integer, np.zeros(count, dtype=bool)),
    )
