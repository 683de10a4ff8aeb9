"""How many cores this process may use."""

import os

CORES_VARIABLE = "MORPHOHUB_CORES"


def usable_cores() -> int:
    if (given := os.environ.get(CORES_VARIABLE, "")).isdecimal():
        return max(int(given), 1)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
