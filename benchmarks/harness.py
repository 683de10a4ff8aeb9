"""What the benchmarks share: the unit T, a real server, random designs and a table of bars."""

import os
import platform
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import httpx
import numpy as np
import psutil

from morphohub.common.cores import usable_cores
from morphohub.energy.demand.energyplus.pool import run_folder

SHARED = Path(__file__).parents[2] / "shared"
FOUR_BLOCKS = SHARED / "reference" / "four_blocks"
ZURICH = SHARED / "data" / "weather" / "zurich.epw"


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    started_s = time.perf_counter()
    outcome = work()
    return time.perf_counter() - started_s, outcome


def run_plain_model_s() -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.idf").write_bytes((FOUR_BLOCKS / "plain.idf").read_bytes())
        Path(folder, "weather.epw").write_bytes(ZURICH.read_bytes())
        seconds, succeeded = timed(lambda: run_folder(Path(folder), 900))
    if not succeeded:
        sys.exit("EnergyPlus failed on plain.idf.")
    return seconds


def measure_t_s() -> float:
    """The time that EnergyPlus takes for the reference model on one core."""
    if not SHARED.is_dir():
        sys.exit("The benchmarks need the reference data in ../shared.")
    seconds = run_plain_model_s()
    print(f"T = {seconds:.1f} s on {usable_cores()} cores, {platform.platform(terse=True)}\n")
    return seconds


def show(what: str, measured: str, bar: str = "", holds: bool = True) -> None:
    print(
        f"{what:<58} {measured:>22} {bar:>12}  {'' if not bar else 'ok' if holds else 'MISSED'}", flush=True
    )


def show_time(what: str, seconds: float, t_s: float, divisor: float | None = None) -> None:
    def in_t(parts: float) -> str:
        return f"T/{parts:.3g}" if parts > 1 else f"{1 / parts:.3g} T"

    bar = in_t(divisor) if divisor else ""
    show(what, f"{seconds:.3f} s = {in_t(t_s / max(seconds, 1e-4))}", bar, seconds * (divisor or 0) <= t_s)


@contextmanager
def fresh_home() -> Iterator[None]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["MORPHOHUB_HOME"] = home
        yield


class Server:
    def __init__(self, url: str, process: psutil.Process) -> None:
        self.url, self.process = url, process
        self.http = httpx.Client(base_url=url, timeout=900, trust_env=False)

    def post(self, route: str, **body: Any) -> tuple[float, Any]:
        return timed(lambda: self.http.post(route, json=body).raise_for_status().json())

    def memory_mb(self) -> float:
        """Of all its processes together."""
        total = 0
        for process in (self.process, *self.process.children(recursive=True)):
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total / 1e6

    @contextmanager
    def watching_memory(self) -> Iterator[list[float]]:
        readings_mb, done = [self.memory_mb()], threading.Event()

        def watch() -> None:
            while not done.wait(0.1):
                readings_mb.append(self.memory_mb())

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield readings_mb
        finally:
            done.set()


@contextmanager
def serving(*arguments: object) -> Iterator[Server]:
    command = [sys.executable, "-m", "morphohub.server", "serve", "--port", "0", *map(str, arguments)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            url = re.findall(r"http://[\d.]+:\d+", process.stderr.readline())[0]
            threading.Thread(target=lambda: sys.stderr.writelines(process.stderr), daemon=True).start()
            yield Server(url, psutil.Process(process.pid))
        finally:
            process.terminate()


def prism(ring: Any, height_m: float, name: str) -> dict[str, Any]:
    """A footprint pulled up, as a COMPAS mesh."""
    n = len(ring)
    vertices = [{"x": float(x), "y": float(y), "z": float(z)} for z in (0, height_m) for x, y in ring]
    faces = [[i, (i + 1) % n, (i + 1) % n + n, i + n] for i in range(n)]
    faces += [list(range(n))[::-1], list(range(n, 2 * n))]
    data = {"vertex": dict(enumerate(vertices)), "face": dict(enumerate(faces))}
    return {"dtype": "compas.datastructures/Mesh", "data": data, "name": name}


def four_offices(
    random: np.random.Generator, storeys: Any = None, shift_m: Any = (0, 0)
) -> list[dict[str, Any]]:
    """A design of the Zurich paper's space: each corner is free in a box of 8.9 m."""
    storeys = random.integers(1, 7, 4) if storeys is None else storeys
    square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    return [
        prism(
            np.add(shift_m, plot) + square * 28.9 + random.uniform(0, 8.9, (4, 2)),
            4 * count,
            f"{plot} {shift_m}",
        )
        for plot, count in zip([(0, 0), (43.2, 0), (0, 43.2), (43.2, 43.2)], storeys, strict=True)
    ]
