"""The least-cost system in whole units, with a proof of how close it is.

The relaxed cost is convex in the size of the CHP. So the two whole numbers of units around the relaxed
size bound all the others, and further ones need a look only when those two have been searched in full.
"""

import math
import time
from dataclasses import dataclass

from morphohub.energy.hub import commitment
from morphohub.energy.hub.problem import Branch, Problem
from morphohub.energy.hub.proof import branch_and_bound
from morphohub.energy.hub.relaxation import Point, Relaxation
from morphohub.geometry.errors import EngineError


@dataclass(frozen=True, eq=False)
class Outcome:
    point: Point
    gap: float
    timed_out: bool


@dataclass(eq=False)
class _Node:
    """A number of CHP units. Its bound also holds for all numbers further along `steps`."""

    units: int
    steps: tuple[int, ...]
    relaxed: Point
    bound: float
    best: Point | None = None
    searched: bool = False


def search(problem: Problem, prove: bool) -> Outcome:
    run = _Search(problem)
    run.round()
    if prove and run.misses_target():
        run.round_again()
    if run.misses_target():
        run.settle_for_closest()
    elif prove:
        run.prove()
    return Outcome(run.best, run.gap(), run.timed_out)


class _Search:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._settings = problem, problem.case.settings
        self._deadline = time.monotonic() + self._settings.time_limit_s
        self._most_units = (
            0 if self._settings.relax else round(problem.largest_chp_kw / self._settings.chp.unit_kw)
        )
        self._plain = problem.relaxation(Branch.RELAXED if self._settings.relax else Branch.NO_CHP)
        self._chp = problem.relaxation(Branch.SOME_CHP) if self._most_units else None
        self._nodes: list[_Node] = []
        self.best = self._solve_plain()
        self.timed_out = False

    def excess_kg(self, point: Point) -> float:
        return float(point.values[self._problem.program.columns.index("excess_kg")])

    def misses_target(self) -> bool:
        return self.excess_kg(self.best) > 1e-5 * self._problem.case.hair_kg

    def settle_for_closest(self) -> None:
        """Move the limit to a hair above the least carbon found, which may buy a much cheaper system."""
        closest, chp = self.best, self._chp
        for relaxation in (self._plain, chp):
            if relaxation:
                relaxation.limit_carbon(self.excess_kg(closest) + self._problem.case.hair_kg)
        enough = round(self._units(closest))
        if chp and enough:
            self._fix(chp, enough)
            self._offer(commitment.hold(chp, commitment.running(chp, closest)))
        self._offer(self._solve_plain())
        self.round()
        if chp and self._nodes:
            # Rounding costs carbon, so the relaxed number of units is often too few.
            too_few = max(node.units for node in self._nodes)
            while enough - too_few > 1 and self.gap() > self._settings.gap:
                units = (too_few + enough) // 2
                self._fix(chp, units)
                relaxed = chp.solve()
                point = relaxed and commitment.round_once(chp, relaxed)
                self._offer(point)
                too_few, enough = (too_few, units) if point is self.best else (units, enough)

    def round(self) -> None:
        """Bound the whole numbers of units around the relaxed size, and round the hours of each."""
        self._nodes = []
        if self._chp is None:
            return
        unit_kw = self._settings.chp.unit_kw
        self._chp.bound("chp.size_kw", unit_kw, self._most_units * unit_kw)
        root = self._chp.solve(cutoff=self.best.objective)
        if root is None:
            return
        units = self._units(root)
        if abs(units - round(units)) < 1e-7:
            self._nodes.append(_Node(round(units), (-1, 1), root, root.objective))
        else:
            self._open(self._chp, math.floor(units), -1)
            self._open(self._chp, math.ceil(units), 1)
        for rank, node in enumerate(sorted(self._nodes, key=lambda node: node.bound)):
            # The first is worth a try even inside the gap, which is noise to a search over forms.
            if node.bound < self.best.objective - (self._tolerance() if rank else 0):
                self._fix(self._chp, node.units)
                self._offer(commitment.round_once(self._chp, node.relaxed), node)

    def round_again(self) -> None:
        """Where the relaxation meets the target and only its rounding missed it, try the other roundings."""
        for node in self._nodes:
            if self._chp and self.misses_target() and self.excess_kg(node.relaxed) <= 0:
                self._fix(self._chp, node.units)
                for point in commitment.alternatives(self._chp, node.relaxed):
                    self._offer(point, node)
                    if not self.misses_target():
                        return

    def prove(self) -> None:
        """Work on the weakest bound until the gap is closed or the time is up."""
        while self._chp and self.gap() > self._settings.gap:
            node = min(self._nodes, key=lambda node: node.bound)
            self.timed_out = time.monotonic() >= self._deadline
            if self.timed_out or node.searched:
                return
            self._search_hours(self._chp, node)

    def gap(self) -> float:
        bound = min((node.bound for node in self._nodes), default=math.inf)
        return max(self.best.objective - bound, 0) / self._scale()

    def _search_hours(self, chp: Relaxation, node: _Node) -> None:
        self._fix(chp, node.units)
        for point in commitment.alternatives(chp, node.relaxed):
            self._offer(point, node)
            if self.gap() <= self._settings.gap or time.monotonic() >= self._deadline:
                return
        # A node that is dearer than the best need only be pushed up to the best, less the gap.
        start = node.best
        lead = start.objective - self.best.objective if start else 0
        bound, running = branch_and_bound(
            self._problem.program,
            node.units,
            self._settings.chp.unit_kw,
            start,
            0.99 * self._tolerance() + lead,
            max(self._deadline - time.monotonic(), 1e-3),
        )
        if running is not None:
            self._offer(commitment.hold(chp, running), node)
        for step in node.steps:
            self._open(chp, node.units + step, step)
        # A better solution shortens the lead, so another pass may be needed.
        node.bound, node.steps, node.searched = max(node.bound, bound), (), node.best is start

    def _open(self, chp: Relaxation, units: int, step: int) -> None:
        if 1 <= units <= self._most_units:
            self._fix(chp, units)
            if relaxed := chp.solve():
                self._nodes.append(_Node(units, (step,), relaxed, relaxed.objective))

    def _fix(self, chp: Relaxation, units: int) -> None:
        size_kw = units * self._settings.chp.unit_kw
        chp.bound("chp.size_kw", size_kw, size_kw)

    def _offer(self, point: Point | None, node: _Node | None = None) -> None:
        if point is None:
            return
        if node and (node.best is None or point.objective < node.best.objective):
            node.best = point
        if point.objective <= self.best.objective:
            self.best = point

    def _solve_plain(self) -> Point:
        point = self._plain.solve()
        if point is None:
            raise EngineError("HiGHS found no system that meets the demand; look for an extreme input.")
        return point

    def _units(self, point: Point) -> float:
        return (
            float(point.values[self._problem.program.columns.index("chp.size_kw")])
            / self._settings.chp.unit_kw
        )

    def _cost(self, point: Point) -> float:
        return point.objective - self._problem.case.penalty_per_kg * self.excess_kg(point)

    def _scale(self) -> float:
        """What the gap is a share of: the cost, or a tenth of the spending where sales all but cancel it."""
        program = self._problem.program
        spending = program.fixed_cost + float(program.cost.clip(0) @ self.best.values)
        spending -= self.best.objective - self._cost(self.best)
        return max(abs(self._cost(self.best)), 0.1 * spending, 1e-9)

    def _tolerance(self) -> float:
        return self._settings.gap * self._scale()
