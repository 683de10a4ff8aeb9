"""Compile a Pyomo model once, then fill it with each case's numbers without Pyomo."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from pyomo.core import Constraint, Var, quicksum
from pyomo.repn import generate_standard_repn
from scipy.sparse import csr_array

from morphohub.energy.hub.case import Case
from morphohub.energy.hub.formulas import Formulas
from morphohub.energy.hub.model import Expr, Hub
from morphohub.energy.hub.program import Axis, Program
from morphohub.geometry.arrays import Floats


class _Linear:
    """Expressions that are linear in the variables: matrix @ x + constant."""

    def __init__(self, expressions: Iterable[Expr], column: dict[int, int], position: dict[int, int]) -> None:
        forms = [generate_standard_repn(each, compute_values=False, quadratic=False) for each in expressions]
        if not all(form.is_linear() for form in forms):
            raise TypeError("The hub's equations must be linear in its variables.")
        self._shape = (len(forms), len(column))
        self._starts = np.cumsum([0, *(len(form.linear_vars) for form in forms)], dtype=np.int32)
        self._columns = np.array([column[id(v)] for form in forms for v in form.linear_vars], dtype=np.int32)
        self._coefficients = Formulas([c for form in forms for c in form.linear_coefs], position)
        self._constants = Formulas([form.constant for form in forms], position)

    def fill(self, parameters: Floats) -> tuple[csr_array, Floats]:
        entries = (self._coefficients.evaluate(parameters), self._columns.copy(), self._starts.copy())
        return csr_array(entries, shape=self._shape), self._constants.evaluate(parameters)


class _Axis:
    def __init__(self, hub: Hub, kind: Any, position: dict[int, int]) -> None:
        components = list(hub.model.component_objects(kind))
        self.members = [member for component in components for member in component.values()]
        self._names = _slices({component.name: len(component) for component in components})
        self._use = np.repeat([hub.uses[c.name] for c in components], [len(c) for c in components])
        self._lower = Formulas([-np.inf if m.lower is None else m.lower for m in self.members], position)
        self._upper = Formulas([np.inf if m.upper is None else m.upper for m in self.members], position)

    def fill(self, parameters: Floats, shift: Floats | float = 0.0) -> Axis:
        lower, upper = (bound.evaluate(parameters) - shift for bound in (self._lower, self._upper))
        return Axis(lower, upper, self._use, self._names)


class Template:
    """A hub in which only the values of the parameters are still open."""

    def __init__(self, hub: Hub) -> None:
        self.screens = hub.screens
        self._readers = [read for _, read in hub.parameters]
        position = _positions([each for parameter, _ in hub.parameters for each in parameter.values()])
        self._columns = _Axis(hub, Var, position)
        self._rows = _Axis(hub, Constraint, position)
        column = _positions(self._columns.members)
        self._integer = np.array([variable.is_integer() for variable in self._columns.members])
        self._matrix = _Linear((row.body for row in self._rows.members), column, position)
        self._cost = _Linear([hub.model.cost.expr], column, position)
        groups = {
            "sizes": {name: [size] for name, size in hub.sizes.items()},
            "totals": {name: [quicksum(terms)] for name, terms in hub.totals.items()},
            "dispatch": hub.dispatch,
        }
        self._outputs = {
            group: (
                _Linear((each for values in outputs.values() for each in values), column, position),
                _slices({name: len(values) for name, values in outputs.items()}),
            )
            for group, outputs in groups.items()
        }
        # Components are known by name from here on, so the Pyomo model can be freed.
        self._columns.members = self._rows.members = []

    def parameters(self, case: Case) -> Floats:
        return np.hstack([read(case) for read in self._readers], dtype=float)

    def program(self, parameters: Floats) -> Program:
        matrix, constants = self._matrix.fill(parameters)
        cost, fixed_cost = self._cost.fill(parameters)
        columns, rows = self._columns.fill(parameters), self._rows.fill(parameters, constants)
        return Program(cost.toarray()[0], float(fixed_cost[0]), matrix, columns, rows, self._integer)

    def read(self, group: str, parameters: Floats, solution: Floats) -> dict[str, Floats]:
        """The `sizes`, `totals` or `dispatch` of a solution."""
        linear, names = self._outputs[group]
        matrix, constants = linear.fill(parameters)
        values = matrix @ solution[: matrix.shape[1]] + constants
        return {name: values[where] for name, where in names.items()}


def _positions(members: Sequence[Any]) -> dict[int, int]:
    return {id(member): index for index, member in enumerate(members)}


def _slices(lengths: dict[str, int]) -> dict[str, slice]:
    ends = np.cumsum(list(lengths.values())).tolist()
    return {name: slice(end - length, end) for (name, length), end in zip(lengths.items(), ends, strict=True)}
