"""The present cost of a design against how much of its electricity it buys: a Pareto front."""

import itertools
import time
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from morphohub.common.errors import InputError
from morphohub.design.evaluation.pipeline import evaluate_in_full
from morphohub.design.search.optimization import optimize
from morphohub.design.search.records import SearchResult, SweepResult
from morphohub.design.search.running.runner import Execution
from morphohub.design.search.sweeping import sweep
from morphohub.design.study.study import Study
from morphohub.energy.hub.settings import GRID_SHARE_KEY

OBJECTIVES = ("-economics.present_cost_per_m2", "-autonomy.grid_integration")


def autonomy_front(
    study: Study,
    variables: Mapping[str, Sequence[Any]] | None = None,
    *,
    points: int = 6,
    buildings: Any = None,
    context: Any = None,
    execution: Execution | None = None,
) -> SweepResult:
    """Find the cheapest system under each cap on grid integration, down to 0, on the study's engine.

    With `variables`, each a list of values, there is a front for every combination of them.
    """
    if not 2 <= points <= 100:
        raise InputError(f"a front has 2 to 100 points, not {points}.")
    execution, variables = execution or Execution(), variables or {}
    if unlisted := [name for name, values in variables.items() if not isinstance(values, list)]:
        raise InputError(f"a front needs a list of values for '{unlisted[0]}', not a range.")
    started_s = time.monotonic()
    top = _free_share(study, buildings, context, execution)
    shares = dict.fromkeys([1.0, *np.linspace(top, 0, points)[1:].round(4).tolist()])
    designs = [
        dict(zip([*variables, GRID_SHARE_KEY], values, strict=True))
        for values in itertools.product(*variables.values(), shares)
    ]
    swept = sweep(
        study,
        designs=designs,
        buildings=buildings,
        context=context,
        engine=study.demand.engine,
        execution=execution,
    )
    return swept.model_copy(update={"seconds": round(time.monotonic() - started_s, 2)})


def autonomy_search(
    study: Study,
    variables: Mapping[str, Any] | None = None,
    *,
    execution: Execution | None = None,
    **settings: Any,
) -> SearchResult:
    """Search the design space for one front, by NSGA-II on the fast engine. Cost is per m² of floor."""
    execution = execution or Execution()
    top = _free_share(study.with_keys({"demand.engine": "fast"}), None, None, execution)
    varied = {GRID_SHARE_KEY: (0.0, min(1.5 * top + 0.01, 1.0)), **(variables or {})}
    plan: dict[str, Any] = {"method": "nested", "algorithm": "nsga2", "objectives": OBJECTIVES, "confirm": 0}
    return optimize(study, varied, execution=execution, **plan | settings)


def _free_share(study: Study, buildings: Any, context: Any, execution: Execution) -> float:
    """Find the grid integration of the study's own design without a cap."""
    if not study.hub.grid.enabled:
        raise InputError("the study has no grid, so there is no grid integration to trade against cost.")
    free = study.with_keys({GRID_SHARE_KEY: None})
    autonomy = evaluate_in_full(free, buildings, context, progress=execution.progress).result.autonomy
    return min(autonomy.grid_integration, 1) if autonomy else 1
