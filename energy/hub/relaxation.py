"""The linear program, kept small: rows and technologies join it only when a solution calls for them.

What `solve` returns is optimal for the whole program all the same, since it breaks no row that is left
out, and no technology that is left out could pay at its prices.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from morphohub.energy.hub import highs
from morphohub.energy.hub.case import Case
from morphohub.energy.hub.model import Screen
from morphohub.energy.hub.program import Program, Use
from morphohub.energy.hub.technologies.pv import SURFACES
from morphohub.geometry.arrays import Bools, Floats, Ints

TOLERANCE = 1e-7
# Devex pricing is the quickest to restart, and the model is scaled well enough as it is written.
OPTIONS = {"presolve": "off", "simplex_dual_edge_weight_strategy": 1, "simplex_scale_strategy": 0}
LEAST_TIME_LIMIT_S = 60.0
"""The linear programs get this long even when the proof gets less: without them there is no system."""


@dataclass(frozen=True, eq=False)
class Point:
    """An optimal solution, laid out like the whole program."""

    objective: float
    values: Floats
    duals: Floats


@dataclass(frozen=True, eq=False)
class Start:
    """The part of the program to begin with, without the PV surfaces, and perhaps a basis for it."""

    rows: Ints
    columns: Ints
    lazy: Bools
    """Rows that join once they are broken."""
    waiting: Mapping[str, Screen]
    """Technologies that join once they could pay."""
    basis: tuple[list[Any], Any, list[Any]] | None = None
    """The status of the columns, of one PV surface, and of the rows."""


def cold_start(program: Program, screens: Mapping[str, Screen], cuts: bool, absent: str | None) -> Start:
    """Only what is always needed. The `absent` technology never joins."""
    rows, columns = program.rows.use == Use.ALWAYS, program.columns.use == Use.ALWAYS
    lazy = np.isin(program.rows.use, [Use.LAZY, Use.CUT] if cuts else [Use.LAZY])
    for name in [*screens, absent] if absent else screens:
        rows &= ~program.rows.block(name)
        columns &= ~program.columns.block(name)
    columns[program.columns.names[SURFACES]] = False
    return Start(np.flatnonzero(rows), np.flatnonzero(columns), lazy, screens)


class Relaxation:
    def __init__(self, program: Program, case: Case, start: Start) -> None:
        self.program, self.case = program, case
        self._waiting, self._lazy = dict(start.waiting), start.lazy.copy()
        self._time_limit_s = max(case.settings.time_limit_s, LEAST_TIME_LIMIT_S)
        surfaces = program.columns.indices(SURFACES)
        self._rows, self._columns = start.rows, np.append(start.columns, surfaces)
        self._highs = highs.load(
            program, self._rows, self._columns, OPTIONS | {"time_limit": self._time_limit_s}
        )
        self._position = np.zeros(len(program.cost), dtype=np.int32)
        self._position[self._columns] = np.arange(len(self._columns))
        self._carbon_row = int(np.flatnonzero(self._rows == program.rows.index("carbon"))[0])
        if start.basis:
            columns, surface, rows = start.basis
            statuses = [highs.AT_LOWER] * len(surfaces)
            if statuses:
                statuses[int(np.argmax(case.year.pv_area_m2))] = surface
            highs.set_basis(self._highs, columns + statuses, rows, complete=bool(statuses))

    def as_start(self) -> Start:
        """The state after solving a problem with one surface, for other problems to begin from."""
        basis = self._highs.getBasis()
        at = int(self._position[self.program.columns.index(SURFACES)])
        columns = basis.col_status
        surface = columns.pop(at)
        statuses = columns, surface, basis.row_status
        return Start(self._rows, np.delete(self._columns, at), self._lazy, self._waiting, statuses)

    def bound(self, name: str, lower: Floats | float, upper: Floats | float) -> None:
        """Change the bounds of a variable that is present from the start."""
        at = self._position[self.program.columns.names[name]]
        highs.check(
            self._highs.changeColsBounds(len(at), at, np.full(len(at), lower), np.full(len(at), upper))
        )

    def limit_carbon(self, allowance_kg: float) -> None:
        """Allow this much carbon above the target."""
        limit = self.program.rows.upper[self.program.rows.index("carbon")] + allowance_kg
        highs.check(self._highs.changeRowBounds(self._carbon_row, -np.inf, limit))

    def solve(self, cutoff: float = np.inf) -> Point | None:
        """The optimum, or None if there is no solution below `cutoff`."""
        # The dual simplex stops early at the cutoff, with prices that still serve to screen technologies.
        highs.check(self._highs.setOptionValue("objective_bound", cutoff))
        while True:
            point = self._run()
            if point is None:
                wanted = list(self._waiting)
            elif point.objective < cutoff and self._add_broken_rows(point):
                continue
            else:
                wanted = self._promising(point)
            if not wanted:
                return point if point and point.objective < cutoff else None
            for name in wanted:
                self._add_technology(name)

    def _run(self) -> Point | None:
        self._highs.run()
        if self._highs.getModelStatus() not in highs.SOLVED:
            # Extreme values can defeat the quick options, so believe only a fresh start without them.
            self._highs.clearSolver()
            self._highs.resetOptions()
            self._highs.silent()
            self._highs.setOptionValue("time_limit", self._time_limit_s)
            self._highs.run()
        if self._highs.getModelStatus() in highs.INFEASIBLE:
            return None
        if self._highs.getModelStatus() not in highs.SOLVED:
            raise highs.failure(self._highs)
        solution = self._highs.getSolution()
        values, duals = np.zeros(len(self.program.cost)), np.zeros(len(self._lazy))
        values[self._columns], duals[self._rows] = solution.col_value, solution.row_dual
        optimal = self._highs.getModelStatus() == highs.Status.kOptimal
        return Point(self._highs.getObjectiveValue() if optimal else np.inf, values, duals)

    def _add_broken_rows(self, point: Point) -> bool:
        rows, activity = self.program.rows, self.program.matrix @ point.values
        broken = self._lazy & ((activity > rows.upper + TOLERANCE) | (activity < rows.lower - TOLERANCE))
        self._lazy &= ~broken
        self._add_rows(broken)
        return bool(broken.any())

    def _promising(self, point: Point) -> list[str]:
        if not self._waiting:
            return []
        gains = self.program.matrix.T @ point.duals - self.program.cost
        names = self.program.columns.names

        def gain(technology: str) -> dict[str, Floats]:
            prefix = f"{technology}."
            return {
                key.removeprefix(prefix): gains[at] for key, at in names.items() if key.startswith(prefix)
            }

        return [name for name, screen in self._waiting.items() if screen(self.case, gain(name))]

    def _add_technology(self, name: str) -> None:
        program = self.program
        del self._waiting[name]
        new = np.flatnonzero(program.columns.block(name) & (program.columns.use == Use.ALWAYS))
        matrix = program.matrix[:, new][self._rows].tocsc()
        bounds = program.columns.lower[new], program.columns.upper[new]
        entries = matrix.nnz, matrix.indptr, matrix.indices, matrix.data
        highs.check(self._highs.addCols(len(new), program.cost[new], *bounds, *entries))
        self._columns = np.append(self._columns, new)
        self._add_rows(program.rows.block(name) & (program.rows.use == Use.ALWAYS))

    def _add_rows(self, wanted: Bools) -> None:
        new, rows = np.flatnonzero(wanted), self.program.rows
        if len(new):
            matrix = self.program.matrix[new][:, self._columns]
            entries = matrix.nnz, matrix.indptr, matrix.indices, matrix.data
            highs.check(self._highs.addRows(len(new), rows.lower[new], rows.upper[new], *entries))
            self._rows = np.append(self._rows, new)
