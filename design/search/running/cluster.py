"""Run tasks on a Dask cluster. Its workers need the same morphohub, and its scheduler needs none."""

import pickle
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

from morphohub.common.code_keys import results_code_key
from morphohub.common.errors import InputError, MorphohubError
from morphohub.common.versions import versions
from morphohub.common.workers import WorkerLostError

Returned = TypeVar("Returned")

# These waits are assumed.
CONNECT_S = 10
FIRST_WORKER_S = 60
WITHOUT_WORKERS_S = 30
"""A worker that has crashed is started again well within this time."""
SAME_MORPHOHUB = "install the same morphohub on every worker"


class _Call:
    """A call that is made when it is unpickled. To the scheduler, which unpickles tasks, it is only bytes."""

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        return self._call


def _checked(code_key: str, call: bytes) -> tuple[Any, dict[str, str | None]]:
    """Make a call on a worker, unless its code differs from the client's. Also give its versions."""
    if code_key != results_code_key():
        raise InputError(f"a Dask worker has another version of morphohub than this one; {SAME_MORPHOHUB}.")
    return pickle.loads(call), versions()


class Cluster:
    """An executor on a Dask cluster, which itself runs a task again when its worker is lost."""

    def __init__(self, address: str, workers: int | None) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs Dask; in morphohub's folder, run: pip install '.[cluster]'."
            ) from None
        try:
            self._client = Client(address, timeout=CONNECT_S, set_as_default=False)
        except (OSError, ValueError):
            raise InputError(f"no Dask scheduler answers at {address}.") from None
        self._address, self._closed = address, False
        self.warnings: list[str] = []
        try:
            self._client.wait_for_workers(1, timeout=FIRST_WORKER_S)
            threads = self._client.nthreads()
            # Workers that join later are checked with their first task.
            probes = [self._submit(int, workers=[each], allow_other_workers=True) for each in threads]
            for probe in probes:
                self._result(probe)
        except BaseException as error:
            self.close()
            if isinstance(error, TimeoutError):
                raise InputError(f"the Dask scheduler at {address} has no workers.") from None
            raise
        self.size: int = workers or sum(threads.values())

    def call(self, function: Callable[..., Returned], *arguments: Any) -> Returned:
        return cast("Returned", self._result(self._submit(function, *arguments)))

    def close(self) -> None:
        self._closed = True
        self._client.close()

    def _submit(self, function: Callable[..., Any], *arguments: Any, **placing: Any) -> Any:
        call = pickle.dumps(_Call(function, *arguments), pickle.HIGHEST_PROTOCOL)
        task = pickle.dumps(_Call(_checked, results_code_key(), call), pickle.HIGHEST_PROTOCOL)
        if self._client.status != "running":
            raise self._lost("its scheduler")
        return self._client.submit(pickle.loads, task, pure=False, **placing)

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker

        served_s = time.monotonic()
        while time.monotonic() - served_s < WITHOUT_WORKERS_S:
            try:
                returned, theirs = future.result(timeout=1)
            except KilledWorker:
                raise WorkerLostError from None
            except Exception as error:
                if future.status == "error":
                    raise _of_worker(error) from None
                if self._client.status != "running" or future.cancelled():
                    raise self._lost("its scheduler") from None
                served_s = time.monotonic() if self._has_workers() else served_s
            else:
                self._compare(theirs)
                return returned
        raise self._lost("all its workers")

    def _has_workers(self) -> bool:
        try:
            return bool(self._client.nthreads())
        except Exception:  # Dask has many errors for a connection that has just ended.
            return False

    def _lost(self, part: str) -> Exception:
        if self._closed:
            return WorkerLostError()
        return MorphohubError(
            f"the Dask cluster at {self._address} has lost {part}; "
            "the designs so far are stored, and the same command resumes."
        )

    def _compare(self, theirs: dict[str, str | None]) -> None:
        for name, ours in versions().items():
            warning = f"A Dask worker has {name} {theirs[name]}, not {ours}, so figures may differ a little."
            if ours and theirs[name] and ours != theirs[name] and warning not in self.warnings:
                self.warnings.append(warning)


def _of_worker(error: Exception) -> Exception:
    if isinstance(error, ImportError | AttributeError):
        return InputError(f"a Dask worker cannot load morphohub ({error}); {SAME_MORPHOHUB}.")
    return error
