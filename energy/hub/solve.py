"""The way into the hub. Pyomo and HiGHS load on the first solve, not on import."""

from threading import Lock
from typing import TYPE_CHECKING

from morphohub.energy.hub.case import Case
from morphohub.energy.hub.settings import HubSettings
from morphohub.energy.hub.timeline import mean_days
from morphohub.energy.hub.values import HubInput, Supply

if TYPE_CHECKING:
    from morphohub.energy.hub.problem import Problem

# Pyomo cannot build two models at once. Solves share nothing that changes, so they need no lock.
_BUILDING = Lock()


def solve_hub(inputs: HubInput, settings: HubSettings, *, prove: bool = True) -> Supply:
    """The cheapest system that meets the carbon target or, failing that, comes closest to it.

    Without `prove`, stop after one rounding of the relaxation; `Supply.gap` is true either way.
    """
    problem = problem_of(inputs, settings)
    from morphohub.energy.hub.search import search
    from morphohub.energy.hub.supply import read_supply

    return read_supply(problem, search(problem, prove))


def problem_of(inputs: HubInput, settings: HubSettings) -> "Problem":
    with _BUILDING:
        from morphohub.energy.hub.problem import Problem

        return Problem(Case(inputs, settings, mean_days()))
