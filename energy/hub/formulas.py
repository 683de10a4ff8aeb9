"""Pyomo expressions of mutable parameters, turned into arrays that NumPy evaluates all at once."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from pyomo.core.expr import numeric_expr

from morphohub.geometry.arrays import Floats

# A constant, and the positions of the parameters that multiply it.
Term = tuple[float, tuple[int, ...]]


class Formulas:
    """Each formula is expanded to a sum of products of parameters."""

    def __init__(self, expressions: Sequence[Any], position: Mapping[int, int]) -> None:
        """`position` maps the `id` of a Pyomo parameter to its place in the vector of values."""
        expanded = [_expand(expression, position) for expression in expressions]
        terms = [term for formula in expanded for term in formula]
        degree = max((len(factors) for _, factors in terms), default=0)
        self._count = len(expressions)
        self._formula = np.repeat(np.arange(self._count), [len(formula) for formula in expanded])
        self._constants = np.array([constant for constant, _ in terms])
        # Short products are padded with -1, where `evaluate` puts a one.
        padded = [factors + (-1,) * (degree - len(factors)) for _, factors in terms]
        self._factors = np.array(padded, dtype=np.intp).reshape(len(terms), degree).T.copy()

    def evaluate(self, parameters: Floats) -> Floats:
        products = self._constants * np.append(parameters, 1.0)[self._factors].prod(axis=0)
        return np.bincount(self._formula, products, self._count).astype(float)


def _expand(node: Any, position: Mapping[int, int]) -> list[Term]:
    if isinstance(node, int | float):
        return [(float(node), ())]
    if id(node) in position:
        return [(1.0, (position[id(node)],))]
    if node.is_constant():
        return [(float(node()), ())]
    if isinstance(node, numeric_expr.NegationExpression):
        return [(-constant, factors) for constant, factors in _expand(node.args[0], position)]
    if isinstance(node, numeric_expr.SumExpression | numeric_expr.NPV_SumExpression):
        return [term for part in node.args for term in _expand(part, position)]
    if isinstance(node, numeric_expr.ProductExpression):
        left, right = (_expand(part, position) for part in node.args)
        return [(a * b, first + second) for (a, first), (b, second) in product(left, right)]
    raise TypeError(f"Only sums and products of parameters compile; make '{node}' a parameter of its own.")
