"""Studies and their evaluation: the Python interface of morphohub.

from morphohub.design import Study, evaluate

result = evaluate(Study.load("study.toml"), buildings=[box_a, box_b])
"""

from morphohub.design.evaluation import Evaluation, evaluate, evaluate_in_full, evaluate_solar
from morphohub.design.outputs import write_outputs
from morphohub.design.result import Result
from morphohub.design.study import Study
from morphohub.geometry.errors import EngineError, InputError, InvalidDesignError, MorphohubError

__all__ = [
    "EngineError",
    "Evaluation",
    "InputError",
    "InvalidDesignError",
    "MorphohubError",
    "Result",
    "Study",
    "evaluate",
    "evaluate_in_full",
    "evaluate_solar",
    "write_outputs",
]
