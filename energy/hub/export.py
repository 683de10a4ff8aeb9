"""The whole MILP as a file for another solver."""

import tempfile
from pathlib import Path

import numpy as np

from morphohub.energy.hub import highs
from morphohub.energy.hub.program import Axis, Use
from morphohub.energy.hub.settings import HubSettings
from morphohub.energy.hub.solve import problem_of
from morphohub.energy.hub.values import HubInput
from morphohub.geometry.errors import EngineError


def model_text(inputs: HubInput, settings: HubSettings, suffix: str) -> bytes:
    """`suffix` is `.lp` or `.mps`."""
    program = problem_of(inputs, settings).program
    left_out = [Use.CUT, Use.WHOLE] if settings.relax else [Use.CUT]
    rows, columns = (np.flatnonzero(~np.isin(axis.use, left_out)) for axis in (program.rows, program.columns))
    solver = highs.load(program, rows, columns, {}, whole=not settings.relax)
    for axis, kept, rename in (
        (program.rows, rows, solver.passRowName),
        (program.columns, columns, solver.passColName),
    ):
        for position, name in enumerate(np.array(_names(axis))[kept].tolist()):
            rename(position, name)
    with tempfile.TemporaryDirectory() as folder:
        solver.writeModel(str(path := Path(folder, f"hub{suffix}")))
        if not path.exists():
            raise EngineError(f"HiGHS could not write the model in the temporary folder {folder}.")
        return path.read_bytes()


def _names(axis: Axis) -> list[str]:
    """Such as `chp.output_kw.17`, for the modelled hour 17."""
    counts = {name: where.stop - where.start for name, where in axis.names.items()}
    return [name if count == 1 else f"{name}.{n}" for name, count in counts.items() for n in range(count)]
