"""How many cores this process may use, and work spread over them."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import TypeVar

from morphohub.common.cancellation import POLL_S, cancelled_by, cancelling_events, raise_if_cancelled

Item = TypeVar("Item")
Made = TypeVar("Made")

CORES_VARIABLE = "MORPHOHUB_CORES"


def usable_cores() -> int:
    if (given := os.environ.get(CORES_VARIABLE, "")).isdecimal():
        return max(int(given), 1)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def map_in_threads(
    work: Callable[[Item], Made],
    items: Sequence[Item],
    threads: int,
    on_progress: Callable[[float], None] = lambda share: None,
) -> list[Made]:
    """Map in threads, in the items' order. A failure or Ctrl-C is raised at once and cancels the rest."""
    pool, over, outer = ThreadPoolExecutor(threads), threading.Event(), cancelling_events()

    def run(item: Item) -> Made:
        with cancelled_by(over, *outer):
            return work(item)

    try:
        runs = [pool.submit(run, item) for item in items]
        on_progress(0)
        waiting = set(runs)
        while waiting:
            ended, waiting = wait(waiting, POLL_S, FIRST_COMPLETED)
            raise_if_cancelled()
            for each in ended:
                each.result()
                on_progress(1 - len(waiting) / len(runs))
    finally:
        over.set()
        pool.shutdown(wait=False, cancel_futures=True)
    return [each.result() for each in runs]
