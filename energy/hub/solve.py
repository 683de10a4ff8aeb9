"""The way into the hub. Pyomo and HiGHS load on the first solve, not on import."""

from threading import Lock

from morphohub.energy.hub.case import Case
from morphohub.energy.hub.settings import HubSettings
from morphohub.energy.hub.timeline import mean_days
from morphohub.energy.hub.values import HubInput, Supply

# Pyomo cannot build two models at once. Solves share nothing that changes, so they need no lock.
_BUILDING = Lock()


def solve_hub(inputs: HubInput, settings: HubSettings, *, prove: bool = True) -> Supply:
    """The cheapest system that meets the carbon target or, failing that, comes closest to it.

    Without `prove`, stop after one rounding of the relaxation; `Supply.gap` is true either way.
    """
    with _BUILDING:
        from morphohub.energy.hub.problem import Problem
        from morphohub.energy.hub.search import search
        from morphohub.energy.hub.supply import read_supply

        problem = Problem(Case(inputs, settings, mean_days()))
    return read_supply(problem, search(problem, prove))
