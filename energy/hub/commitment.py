"""Choose the hours in which plant runs, from a relaxed solution that may run it below its least load."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Protocol

import numpy as np

from morphohub.energy.hub.program import Point, Program
from morphohub.geometry.arrays import Bools, Floats, Ints

DUST_KW = 1e-6
WHOLE = 1e-6
QUICK_STEPS, FINE_STEPS = (0.6, 0.3), (0.9, 0.8, 0.7, 0.6, 0.5, 0.5, 0.4, 0.4, 0.3, 0.3, 0.2, 0.2, 0.1, 0.1)
"""Before each solve, a count is rounded up if its fraction exceeds the next of these."""

Bounds = tuple[Ints, Floats | float, Floats | float]
"""Columns, with their lower and upper bounds."""


class Solver(Protocol):
    program: Program

    def solve(self, bounds: Sequence[Bounds] = ()) -> Point | None:
        """The optimum, with these bounds in place of the usual ones for this one solve."""


@dataclass(frozen=True, eq=False)
class Switch:
    """A flow that is either 0 or at least its least load. The fields are columns of the program."""

    flow: Ints
    running: Ints
    least_kw: float

    def least(self, values: Floats) -> float:
        return self.least_kw

    def is_on(self, values: Floats) -> Bools:
        return values[self.flow] > DUST_KW

    def undecided(self, values: Floats) -> Bools:
        return self.is_on(values) & (values[self.flow] < self.least(values) - DUST_KW)

    def rounded(self, values: Floats, threshold: float) -> Bools:
        """Gather the flow of hours below the least load into whole hours at it, keeping each day's sum."""
        if not (short := self.undecided(values)).any():
            return self.is_on(values)
        owed_h = np.cumsum((values[self.flow] * short).reshape(-1, 24), axis=1) / self.least(values)
        gathered = np.diff(np.floor(owed_h + 1 - threshold), axis=1, prepend=0).ravel() > 0
        return np.where(short, gathered & (threshold < 1), self.is_on(values))

    def bounds(self, values: Floats, on: Bools, off: Bools) -> list[Bounds]:
        return [(self.flow, on * self.least(values), np.where(off, 0, np.inf))]


@dataclass(frozen=True, eq=False)
class Rounding:
    solver: Solver
    switches: Sequence[Switch]
    counts: Ints
    """Columns that count the sets running in an hour."""
    held: Sequence[Bounds] = ()
    """Bounds that hold throughout, such as those on the whole numbers of units."""

    def first(self, relaxed: Point) -> Point | None:
        """As a rule, for the price of one solve, or a few if there are sets to count."""
        return self._after_counts(relaxed, QUICK_STEPS)

    def alternatives(self, relaxed: Point) -> Iterator[Point | None]:
        """Further solutions, the quick ones first."""
        if len(self.counts):
            yield self._after_counts(relaxed, FINE_STEPS)
        elif self.switches:
            for threshold in (0.8, 0.2):
                yield self._round(relaxed, threshold)
            for threshold in (0.5, 0.9):
                yield self._dive(relaxed, threshold)

    def hold(self, values: Floats, hours: Sequence[Bools] | None = None) -> Point | None:
        """The best solution that runs in just these hours; by default, in those of `values`."""
        hours = [switch.is_on(values) for switch in self.switches] if hours is None else hours
        return self._solve(values, hours, [~on for on in hours])

    def _after_counts(self, relaxed: Point, steps: Sequence[float]) -> Point | None:
        """Round up the counts that are nearly there, and let the stores spare what they can of the others."""
        point: Point | None = relaxed
        least = np.zeros(len(self.counts))
        for step in chain(steps, repeat(0.0)):
            if point is None:
                return None
            running = point.values[self.counts]
            part = running - np.floor(running + WHOLE)
            if not (part > WHOLE).any():
                break
            if (up := part > step + WHOLE).any():
                least = np.where(up, np.ceil(running), least)
                point = self.solver.solve([*self.held, (self.counts, least, np.inf)])
        if point is None or not any(switch.undecided(point.values).any() for switch in self.switches):
            return point
        return self._round(point, 0.5) or self._round(point, 1) or self._dive(point, 1)

    def _round(self, relaxed: Point, threshold: float) -> Point | None:
        return self.hold(relaxed.values, [s.rounded(relaxed.values, threshold) for s in self.switches])

    def _dive(self, relaxed: Point, threshold: float) -> Point | None:
        """Decide only the hours below the least load, and solve again until there are none."""
        point: Point | None = relaxed
        on = off = np.zeros((len(self.switches), len(self.switches[0].flow)), dtype=bool)
        while point is not None:
            hours = np.array([switch.rounded(point.values, threshold) for switch in self.switches])
            short = np.array([switch.undecided(point.values) for switch in self.switches]) & ~on & ~off
            if not short.any():
                return self.hold(point.values, list(hours))
            on, off = on | (short & hours), off | (short & ~hours)
            point = self._solve(point.values, list(on), list(off))
        return None

    def _solve(self, values: Floats, on: Sequence[Bools], off: Sequence[Bools]) -> Point | None:
        hours = (switch.bounds(values, *pair) for switch, *pair in zip(self.switches, on, off, strict=True))
        running = values[self.counts].round()
        return self.solver.solve([*self.held, (self.counts, running, running), *chain.from_iterable(hours)])
