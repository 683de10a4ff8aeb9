"""Choose the hours in which the CHP runs, from a relaxed solution that may run it below its least load."""

from collections.abc import Iterator

import numpy as np

from morphohub.energy.hub.relaxation import Point, Relaxation
from morphohub.geometry.arrays import Bools, Floats

OUTPUT = "chp.output_kw"
DUST_KW = 1e-6


def running(relaxation: Relaxation, point: Point) -> Bools:
    return _output_kw(relaxation, point) > DUST_KW


def hold(relaxation: Relaxation, hours: Bools) -> Point | None:
    """The best solution that runs the CHP in just these hours."""
    return _solve(relaxation, hours, ~hours)


def round_once(relaxation: Relaxation, relaxed: Point) -> Point | None:
    """Decide all hours at once, for the price of one solve."""
    return hold(relaxation, _rounded(relaxation, relaxed, 0.5))


def alternatives(relaxation: Relaxation, relaxed: Point) -> Iterator[Point | None]:
    """Further solutions, the quick ones first."""
    for threshold in (0.8, 0.2):
        yield hold(relaxation, _rounded(relaxation, relaxed, threshold))
    for threshold in (0.5, 0.9):
        yield _dive(relaxation, relaxed, threshold)


def _dive(relaxation: Relaxation, relaxed: Point, threshold: float) -> Point | None:
    """Decide only the hours below the least load, and solve again until there are none."""
    point: Point | None = relaxed
    on = off = np.zeros(len(_output_kw(relaxation, relaxed)), dtype=bool)
    while point is not None:
        hours = _rounded(relaxation, point, threshold)
        short = _short(relaxation, point) & ~on & ~off
        if not short.any():
            return hold(relaxation, hours)
        on, off = on | (short & hours), off | (short & ~hours)
        point = _solve(relaxation, on, off)
    return None


def _rounded(relaxation: Relaxation, point: Point, threshold: float) -> Bools:
    """Gather the output of hours below the least load into whole hours at it, keeping each day's sum."""
    output_kw, short = _output_kw(relaxation, point), _short(relaxation, point)
    if not short.any():
        return running(relaxation, point)
    owed_h = np.cumsum((output_kw * short).reshape(-1, 24), axis=1) / _least_kw(relaxation)
    gathered = np.diff(np.floor(owed_h + 1 - threshold), axis=1, prepend=0).ravel() > 0
    return np.where(short, gathered, running(relaxation, point))


def _solve(relaxation: Relaxation, on: Bools, off: Bools) -> Point | None:
    relaxation.bound(OUTPUT, on * _least_kw(relaxation), np.where(off, 0, np.inf))
    point = relaxation.solve()
    relaxation.bound(OUTPUT, 0, np.inf)
    return point


def _short(relaxation: Relaxation, point: Point) -> Bools:
    output_kw = _output_kw(relaxation, point)
    return (output_kw > DUST_KW) & (output_kw < _least_kw(relaxation) - DUST_KW)


def _output_kw(relaxation: Relaxation, point: Point) -> Floats:
    return point.values[relaxation.program.columns.names[OUTPUT]]


def _least_kw(relaxation: Relaxation) -> float:
    chp = relaxation.case.settings.chp
    return chp.least_load * chp.unit_kw
