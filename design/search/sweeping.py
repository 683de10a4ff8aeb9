"""Evaluate a grid, a Latin hypercube sample or a list of designs."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

from morphohub.common.errors import InputError
from morphohub.design.search.ranking import leaders_of, ranking_fields
from morphohub.design.search.records import SweepResult
from morphohub.design.search.running.runner import Execution, Runner, StoppedError
from morphohub.design.search.space import Geometry, Space, Values
from morphohub.design.study.keys import parse_value
from morphohub.design.study.study import Study

MOST_DESIGNS = 100_000


def sweep(
    study: Study,
    variables: Mapping[str, Any] | None = None,
    geometry: Geometry | None = None,
    *,
    samples: int | None = None,
    designs: Sequence[Mapping[str, Any]] | None = None,
    seed: int | None = None,
    buildings: Any = None,
    context: Any = None,
    engine: str = "fast",
    execution: Execution | None = None,
    draws: int | None = None,
) -> SweepResult:
    """Evaluate many designs. `geometry` is a function from the variables' values to COMPAS buildings.

    By default they are every combination of `variables`, each a list. With `samples`, they are a Latin
    hypercube over `variables`, each a list or a `(low, high)` tuple, or else over the study's own.
    `designs` lists the values of each design instead. With `draws`, the leading designs are sized again
    under so many samples of the uncertain inputs, and the result has a `ranking`.
    """
    if draws is not None:
        study = study.with_keys({"search.draws": draws})
    if designs is not None:
        if variables or samples:
            raise InputError("give either a list of designs, or what to vary, but not both.")
        _check_count(len(designs))
        names = dict.fromkeys(name for design in designs for name in design)
        variables = {
            name: _distinct([design[name] for design in designs if name in design]) for name in names
        }
    space = Space(study, variables, geometry, drawn=buildings is None)
    if variables or designs is not None:
        by_name = {variable.name: variable for variable in space.variables}
        space.variables = [by_name[name] for name in variables or {}]
    if not space.variables or not (variables or samples):
        raise InputError("say what to vary, with --vary KEY=A,B,C, --samples N or --designs FILE.")
    seed = study.search.seed if seed is None else seed
    if designs is None:
        designs = _sampled(space, samples, seed) if samples else _grid(space)
    execution = execution or Execution()
    with Runner(
        space, engine, len(designs), {"kind": "sweep", "engine": engine}, execution, buildings, context
    ) as runner:
        futures = [runner.submit(dict(values), {}) for values in designs]
        with_options, ranking = {}, {}
        try:
            ranked = sorted(map(runner.wait, futures), key=lambda design: -design.score)
            with_options = {id(ranked[0]): runner.with_options(ranked[0])}
            ranking = ranking_fields(runner, leaders_of(ranked, study.search.leaders), {}, seed)
        except (KeyboardInterrupt, StoppedError):
            execution.stop.set()
    done = [future.result() for future in futures if not future.cancelled() and not future.exception()]
    done = [with_options.get(id(design), design) for design in done]
    return SweepResult(designs=done, **ranking, **runner.summary())


def _distinct(values: list[Any]) -> list[Any]:
    return list({repr(value): value for value in values}.values())


def _check_count(count: int) -> None:
    if not 1 <= count <= MOST_DESIGNS:
        raise InputError(f"that makes {count:,} designs, and a sweep takes 1 to {MOST_DESIGNS:,}.")


def _grid(space: Space) -> list[Values]:
    if continuous := next((variable for variable in space.variables if not variable.levels), None):
        raise InputError(f"'{continuous.name}' is a range, so add --samples N, or list its values.")
    _check_count(math.prod(variable.levels for variable in space.variables))
    places = [[(n + 0.5) / variable.levels for n in range(variable.levels)] for variable in space.variables]
    return [space.values(combination) for combination in itertools.product(*places)]


def _sampled(space: Space, samples: int, seed: int) -> list[Values]:
    from scipy.stats import qmc

    _check_count(samples)
    return [
        space.values(places) for places in qmc.LatinHypercube(len(space.variables), seed=seed).random(samples)
    ]


def parse_variations(variations: Sequence[str]) -> dict[str, Any]:
    """Parse `KEY=A,B,C` as a list of values, and `KEY=LOW:HIGH` as a range."""
    variables: dict[str, Any] = {}
    for variation in variations:
        key, equals, text = (part.strip() for part in variation.partition("="))
        if not (key and equals and text):
            raise InputError(f"'{variation}' is not of the form KEY=A,B,C or KEY=LOW:HIGH.")
        ends = tuple(map(parse_value, text.split(":")))
        if len(ends) == 2 and all(isinstance(end, int | float) for end in ends):
            variables[key] = ends
        elif isinstance(listed := parse_value(f"[{text}]"), list):
            variables[key] = listed
        else:
            variables[key] = [parse_value(value) for value in text.split(";" if ";" in text else ",")]
    return variables
