"""Where tasks run: in local processes, or on a Dask cluster."""

from collections.abc import Callable
from typing import Any, Protocol, TypeVar

from morphohub.common.cores import CORES_VARIABLE, usable_cores
from morphohub.common.workers import Workers
from morphohub.design.search.running.cluster import Cluster

Returned = TypeVar("Returned")


class Executor(Protocol):
    size: int

    def call(self, function: Callable[..., Returned], *arguments: Any) -> Returned: ...

    def close(self) -> None: ...


def make_executor(workers: int | None, scheduler: str | None, yielding: bool) -> Executor:
    if scheduler:
        return Cluster(scheduler, workers)
    # Whole designs side by side use the cores better than the threads within one design.
    return Workers(workers or usable_cores(), {CORES_VARIABLE: "1", "OPENBLAS_NUM_THREADS": "1"}, yielding)


def warnings_of(executor: Executor) -> list[str]:
    return executor.warnings if isinstance(executor, Cluster) else []
