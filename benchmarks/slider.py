"""Speed, memory and accuracy of the fast engine. `--speed-only` leaves out the runs of EnergyPlus."""

import subprocess
import sys

import numpy as np
from energyplus_path import reference_scene, show_solar_accuracy
from fast_accuracy import CLIMATES, show_fast_accuracy
from harness import (
    ZURICH,
    Server,
    four_offices,
    fresh_home,
    measure_t_s,
    prism,
    serving,
    show,
    show_time,
    timed,
)

ROUTE = "/v1/evaluate"
CONTEXT = reference_scene()["context"]


def show_speed(server: Server, t_s: float, random: np.random.Generator) -> float:
    new, retargeted, stages = [], [], []
    for n in range(30):
        body = {"buildings": four_offices(random), "context": CONTEXT, "engine": "fast"}
        seconds, result = server.post(ROUTE, **body)
        new.append(seconds)
        stages.append(result["timings_s"])
        retargeted.append(server.post(ROUTE, **body, set={"hub.target": 0.8 + 0.01 * n + 0.001})[0])
    show_time("A new design over HTTP, median of 30", np.median(new), t_s, 100)
    for stage in ("geometry", "solar", "demand", "hub"):
        show_time(f"  its {stage} stage", np.median([timings[stage] for timings in stages]), t_s)
    show_time("Only the target changed, from 0.8 to 1.1", np.median(retargeted), t_s, 150)
    painted = [
        server.post(ROUTE, buildings=four_offices(random), context=CONTEXT, engine="fast", include=["mesh"])[
            0
        ]
        for _ in range(15)
    ]
    show_time("A new design with its painted mesh", np.median(painted), t_s)
    return float(np.median(new))


def show_galapagos(server: Server, t_s: float, random: np.random.Generator) -> None:
    bodies = []
    for n in range(200):
        buildings = four_offices(random, storeys=random.integers(0 if n % 5 == 0 else 1, 7, 4))
        if n % 4 == 0:  # Anywhere on the site, and perhaps crossing itself.
            buildings[0] = prism(random.uniform(0, 81, (4, 2)), 12, "Stray")
        bodies.append({"buildings": buildings, "context": CONTEXT, "engine": "fast", "include": ["mesh"]})
    results = [server.post(ROUTE, **body)[1] for body in bodies]
    finite, invalid = (
        sum(np.isfinite(r["fitness"]) for r in results),
        sum(r["status"] == "invalid" for r in results),
    )
    show(f"Finite fitness for 200 designs, {invalid} of them invalid", str(finite), "200", finite == 200)
    show_time(
        "A repeated design", np.median([server.post(ROUTE, **body)[0] for body in bodies[1:40:2]]), t_s, 500
    )


def show_scale(server: Server, four_s: float, random: np.random.Generator) -> None:
    def district() -> list[dict]:
        return [
            building
            for n in range(10)
            for building in four_offices(random, shift_m=(150 * (n % 4), 150 * (n // 4)))
        ]

    with server.watching_memory() as memory_mb:
        forty_s = np.median(
            [server.post(ROUTE, buildings=district(), context=CONTEXT, engine="fast")[0] for _ in range(7)]
        )
    show("40 buildings against 4", f"{forty_s / four_s:.1f} times", "12 times", forty_s <= 12 * four_s)
    show("  memory, all processes", f"{max(memory_mb):.0f} MB", "2 GB", max(memory_mb) < 2000)


def show_endurance(server: Server, random: np.random.Generator) -> None:
    readings_mb = []
    for n in range(1, 2001):
        server.post(ROUTE, buildings=four_offices(random), context=CONTEXT, engine="fast")
        readings_mb += [server.memory_mb()] * (n % 100 == 0)
    growth = max(readings_mb) / readings_mb[0] - 1
    show(
        "Memory after 100 and, at most, up to 2,000 designs",
        f"{readings_mb[0]:.0f}, {max(readings_mb):.0f} MB",
        "+5%",
        growth < 0.05,
    )


def main() -> None:
    t_s, random = measure_t_s(), np.random.default_rng(0)
    command = [sys.executable, "-m", "morphohub.server", "--help"]
    show_time(
        "morphohub --help",
        np.median([timed(lambda: subprocess.check_output(command))[0] for _ in range(5)]),
        t_s,
        50,
    )
    with fresh_home():
        with serving("--weather", ZURICH) as server:
            mixed = four_offices(random)
            mixed[0]["attributes"] = {"use": "flats"}
            show_time(
                "A cold start, calibrating offices and flats",
                server.post(ROUTE, buildings=mixed, engine="fast")[0],
                t_s,
                0.5,
            )
            show_solar_accuracy(server.post(ROUTE, **reference_scene(), engine="fast")[1])
            show_scale(server, show_speed(server, t_s, random), random)
            show_galapagos(server, t_s, random)
        if "--speed-only" not in sys.argv:
            with serving("--weather", ZURICH) as server:
                show_endurance(server, random)
            for climate in CLIMATES:
                show_fast_accuracy(climate)


if __name__ == "__main__":
    main()
