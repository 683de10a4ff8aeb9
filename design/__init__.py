"""Studies and their evaluation: the Python interface of morphohub.

from morphohub.design import Study, evaluate

result = evaluate(Study.load("study.toml"), buildings=[box_a, box_b])
"""

from morphohub.design.allocation.allocating import AllocatedMap, allocate, allocate_in_full
from morphohub.design.allocation.outputs import write_allocation_outputs
from morphohub.design.allocation.result import Allocation
from morphohub.design.autonomy import autonomy_front, autonomy_search
from morphohub.design.comparison import write_comparison
from morphohub.design.curve import Curve, cost_carbon_curve
from morphohub.design.evaluation import Evaluation, evaluate, evaluate_in_full, evaluate_solar
from morphohub.design.outputs import write_outputs
from morphohub.design.result import Result
from morphohub.design.search.optimization import optimize
from morphohub.design.search.outputs import write_batch_outputs
from morphohub.design.search.records import Design, SearchResult, SweepResult
from morphohub.design.search.runner import Execution
from morphohub.design.search.store import read_store
from morphohub.design.search.sweeping import sweep
from morphohub.design.study import Study
from morphohub.geometry.errors import EngineError, InputError, InvalidDesignError, MorphohubError

__all__ = [
    "AllocatedMap",
    "Allocation",
    "Curve",
    "Design",
    "EngineError",
    "Evaluation",
    "Execution",
    "InputError",
    "InvalidDesignError",
    "MorphohubError",
    "Result",
    "SearchResult",
    "Study",
    "SweepResult",
    "allocate",
    "allocate_in_full",
    "autonomy_front",
    "autonomy_search",
    "cost_carbon_curve",
    "evaluate",
    "evaluate_in_full",
    "evaluate_solar",
    "optimize",
    "read_store",
    "sweep",
    "write_allocation_outputs",
    "write_batch_outputs",
    "write_comparison",
    "write_outputs",
]
