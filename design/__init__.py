"""Studies and their evaluation: the Python interface of morphohub.

from morphohub.design import Study, evaluate

result = evaluate(Study.load("study.toml"), buildings=[box_a, box_b])
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from morphohub.common.errors import EngineError, InputError, InvalidDesignError, MorphohubError

if TYPE_CHECKING:
    from morphohub.design.allocation.allocating import AllocatedMap, allocate, allocate_in_full
    from morphohub.design.allocation.result import Allocation
    from morphohub.design.evaluation.evaluation import Evaluation
    from morphohub.design.evaluation.pipeline import evaluate, evaluate_in_full, evaluate_solar
    from morphohub.design.export.allocation import write_allocation_outputs
    from morphohub.design.export.batch import write_batch_outputs
    from morphohub.design.export.comparison import write_comparison
    from morphohub.design.export.evaluation import write_outputs
    from morphohub.design.results.document import Result
    from morphohub.design.search.autonomy import autonomy_front, autonomy_search
    from morphohub.design.search.cost_carbon import Curve, cost_carbon_curve
    from morphohub.design.search.optimization import optimize
    from morphohub.design.search.records import Design, SearchResult, SweepResult
    from morphohub.design.search.running.runner import Execution
    from morphohub.design.search.running.store import read_store
    from morphohub.design.search.sweeping import sweep
    from morphohub.design.study.study import Study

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

# Each module loads when one of its names is first used, so that a command waits only for what it needs.
_NAMES_IN = {
    "allocation.allocating": "AllocatedMap allocate allocate_in_full",
    "allocation.result": "Allocation",
    "evaluation.evaluation": "Evaluation",
    "evaluation.pipeline": "evaluate evaluate_in_full evaluate_solar",
    "export.allocation": "write_allocation_outputs",
    "export.batch": "write_batch_outputs",
    "export.comparison": "write_comparison",
    "export.evaluation": "write_outputs",
    "results.document": "Result",
    "search.autonomy": "autonomy_front autonomy_search",
    "search.cost_carbon": "Curve cost_carbon_curve",
    "search.optimization": "optimize",
    "search.records": "Design SearchResult SweepResult",
    "search.running.runner": "Execution",
    "search.running.store": "read_store",
    "search.sweeping": "sweep",
    "study.study": "Study",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _NAMES_IN.items():
            if name in names.split():
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
