"""The thin layer over highspy."""

from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np

from morphohub.energy.hub.program import Program
from morphohub.geometry.arrays import Ints
from morphohub.geometry.errors import EngineError

Status = highspy.HighsModelStatus
AT_LOWER = highspy.HighsBasisStatus.kLower
SOLVED = (Status.kOptimal, Status.kObjectiveBound)
INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible)


def load(program: Program, rows: Ints, columns: Ints, options: Mapping[str, Any], whole: bool = False) -> Any:
    """A HiGHS instance that holds the given rows and columns of `program`."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "parallel": "off", **options}.items():
        check(highs.setOptionValue(name, value))
    matrix = program.matrix[rows][:, columns]
    check(
        highs.passModel(
            len(columns),
            len(rows),
            matrix.nnz,
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            program.fixed_cost,
            program.cost[columns],
            program.columns.lower[columns],
            program.columns.upper[columns],
            program.rows.lower[rows],
            program.rows.upper[rows],
            matrix.indptr,
            matrix.indices,
            matrix.data,
            (program.integer[columns] & whole).astype(np.int32),
        )
    )
    return highs


def set_basis(highs: Any, columns: list[Any], rows: list[Any], complete: bool) -> None:
    """Start from a basis. HiGHS fills up one that is not `complete`."""
    basis = highspy.HighsBasis()
    basis.col_status, basis.row_status, basis.valid, basis.alien = columns, rows, True, not complete
    check(highs.setBasis(basis))


def check(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise EngineError("HiGHS refused the hub's model; look for an extreme value among the hub's inputs.")


def failure(highs: Any) -> EngineError:
    reason = highs.modelStatusToString(highs.getModelStatus())
    return EngineError(f"HiGHS stopped with '{reason}'; look for an extreme value among the hub's inputs.")
