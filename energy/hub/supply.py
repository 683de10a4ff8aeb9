"""Read a solution back as sizes, cost and dispatch."""

import numpy as np

from morphohub.energy.hub.model import ACCOUNTS
from morphohub.energy.hub.problem import Problem
from morphohub.energy.hub.search import Outcome
from morphohub.energy.hub.technologies.pv import SURFACES
from morphohub.energy.hub.values import Supply
from morphohub.geometry.arrays import Floats


def read_supply(problem: Problem, outcome: Outcome) -> Supply:
    case, program, point = problem.case, problem.program, outcome.point
    values = _clean(np.minimum(point.values, program.columns.upper))
    sizes, totals, dispatch = (
        problem.template.read(group, problem.parameters, values) for group in ("sizes", "totals", "dispatch")
    )
    cost = {name: float(totals[name][0]) + 0.0 for name in ACCOUNTS}
    cost["total"] = sum(sign * cost[name] for name, sign in ACCOUNTS.items())
    carbon_kg = float(totals["carbon_kg"][0]) + 0.0
    target_met = carbon_kg <= case.carbon_limit_kg + 1e-3 * case.hair_kg
    proven = outcome.gap <= case.settings.gap + 1e-9

    warnings = []
    if not target_met:
        warnings.append(
            f"The carbon target of {case.settings.target:.1%} is out of reach; "
            f"the closest system cuts carbon by {1 - carbon_kg / case.reference_carbon_kg:.1%}."
        )
    if outcome.timed_out:
        warnings.append(
            f"After {case.settings.time_limit_s:g} s the cost was proven only within {outcome.gap:.2%} "
            "of the least; raise hub.time_limit_s or hub.gap."
        )
    return Supply(
        target_met=target_met,
        sizes={name: round(float(size[0]), 9) + 0.0 for name, size in sizes.items()},
        pv_m2=values[program.columns.names[SURFACES]].copy(),
        pv_value_per_m2=(program.matrix.T @ point.duals - program.cost)[program.columns.names[SURFACES]]
        + 0.0,
        cost=cost,
        carbon_kg=carbon_kg,
        solver_status="optimal" if proven else "time_limit" if outcome.timed_out else "feasible",
        gap=outcome.gap,
        price_per_t=max(0.0, -1000 * float(point.duals[program.rows.index("carbon")])),
        warnings=tuple(warnings),
        dispatch={name: np.maximum(flow, 0.0) + 0.0 for name, flow in dispatch.items()},
        hour_weights=case.timeline.hour_weights,
        modelled_hour=case.timeline.modelled_hour,
    )


def _clean(values: Floats) -> Floats:
    """No variable is negative, so anything below the solver's tolerance is dust."""
    return np.where(values > 1e-7, values, 0.0)
