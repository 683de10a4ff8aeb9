"""A mixed-integer linear program as plain arrays."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy.sparse import csr_array

from morphohub.geometry.arrays import Bools, Floats, Ints


class Use(IntEnum):
    """When the solver needs a variable or an equation."""

    ALWAYS = 0
    LAZY = 1
    """An inequality that seldom binds: it joins the problem once a solution breaks it."""
    WHOLE = 2
    """Part of the whole-number logic, which the relaxation leaves out."""
    CUT = 3
    """An inequality that the whole-number logic implies. It tightens the bound, and joins once broken."""


@dataclass(frozen=True, eq=False)
class Axis:
    """The variables of a program, or its equations."""

    lower: Floats
    upper: Floats
    use: Ints
    """A `Use` for each."""
    names: dict[str, slice]
    """Where each Pyomo component lies, such as `chp.output_kw`."""

    def index(self, name: str) -> int:
        return int(self.names[name].start)

    def indices(self, name: str) -> Ints:
        return np.arange(self.names[name].start, self.names[name].stop)

    def block(self, technology: str) -> Bools:
        """Which of them belong to a technology."""
        belongs = np.zeros(len(self.use), dtype=bool)
        for name, where in self.names.items():
            belongs[where] = name.startswith(f"{technology}.")
        return belongs


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise cost @ x + fixed_cost, with x and matrix @ x within the bounds of columns and rows."""

    cost: Floats
    fixed_cost: float
    matrix: csr_array
    columns: Axis
    rows: Axis
    integer: Bools
