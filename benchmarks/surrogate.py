"""The best of 240 designs by the surrogate, against the best of 2,400 by annealing.

A number after the command gives annealing that many seeds in place of five, for a quicker run.
"""

import sys

import numpy as np
from harness import ZURICH, fresh_home, show

from morphohub.design import Study, optimize

SEEDS = 5
OFFICES = Study.load("four-offices").with_keys({"site.weather": ZURICH})
CASES = {
    f"four-offices at {target:.0%}": OFFICES.with_keys({"hub.target": target}) for target in (0.8, 0.9, 1)
}
CASES["city-block"] = Study.load("city-block")


def bests(study: Study, algorithm: str, budget: int, seeds: int) -> list[float]:
    return [
        max(run.history)
        for run in optimize(study, algorithm=algorithm, budget=budget, runs=seeds, confirm=0).runs
    ]


def main() -> None:
    for name, study in CASES.items():
        found = bests(study, "surrogate", 240, SEEDS)
        annealed = np.median(bests(study, "anneal", 2400, int(sys.argv[1]) if sys.argv[1:] else SEEDS))
        worst, median, best = (np.percentile(found, [0, 50, 100]) - annealed) / abs(annealed)
        show(
            f"{name}, against {annealed:,.0f}",
            f"{median:+.2%} ({worst:+.2%} to {best:+.2%})",
            "-1%",
            median >= -0.01,
        )


if __name__ == "__main__":
    with fresh_home():
        main()
