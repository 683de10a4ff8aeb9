"""HiGHS's branch and bound over the CHP's hours, for the few cases that rounding leaves unproven."""

from dataclasses import replace

import numpy as np

from morphohub.energy.hub import highs
from morphohub.energy.hub.program import Program
from morphohub.energy.hub.relaxation import Point
from morphohub.geometry.arrays import Bools


def branch_and_bound(
    program: Program, units: int, unit_kw: float, start: Point | None, tolerance: float, seconds: float
) -> tuple[float, Bools | None]:
    """For a number of units: a lower bound on the cost, and the running hours of the best solution."""
    columns, size_kw = program.columns, units * unit_kw
    running, count = columns.names["chp.running"], columns.index("chp.units")
    lower, upper = columns.lower.copy(), columns.upper.copy()
    lower[count] = upper[count] = units
    # With the size known, it replaces the largest size in output <= size x running.
    matrix = program.matrix.copy()
    matrix[program.rows.indices("chp.off"), columns.indices("chp.running")] *= (
        size_kw / upper[columns.index("chp.size_kw")]
    )
    solver = highs.load(
        replace(program, matrix=matrix, columns=replace(columns, lower=lower, upper=upper)),
        np.arange(matrix.shape[0]),
        np.arange(matrix.shape[1]),
        {"mip_rel_gap": 0.0, "mip_abs_gap": tolerance, "time_limit": seconds},
        whole=True,
    )
    if start is not None:
        values = start.values.copy()
        values[running], values[count] = values[columns.names["chp.output_kw"]] > 1e-6, units
        solver.setSolution(len(values), np.arange(len(values), dtype=np.int32), values)
    solver.run()
    status = solver.getModelStatus()
    if status in highs.INFEASIBLE:
        return np.inf, None
    if status not in (highs.Status.kOptimal, highs.Status.kTimeLimit):
        raise highs.failure(solver)
    solution = solver.getSolution()
    hours = np.array(solution.col_value)[running] > 0.5 if solution.value_valid else None
    return float(solver.getInfo().mip_dual_bound), hours
