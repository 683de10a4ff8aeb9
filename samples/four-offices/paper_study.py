"""The Zurich paper's study: 8 consecutive searches, and 4 nested ones at each of four carbon targets.

Usage: `python paper_study.py ZURICH.epw [FOLDER]`. Run it again to resume.
"""

import sys
from statistics import mean

from morphohub.design import SearchResult, Study, optimize, write_batch_outputs

TARGETS = [0.8, 0.9, 1.0, 1.1]

if len(sys.argv) < 2:
    sys.exit(__doc__)
study = Study.load("four-offices").with_keys({"site.weather": sys.argv[1], "hub.time": "mean_days"})
plan = {"algorithm": "anneal", "budget": 240, "targets": TARGETS, "confirm": 2}
searches = []
for method, runs in (("consecutive", 8), ("nested", 4)):
    print(f"Running the {method} searches.", file=sys.stderr)
    searches.append(optimize(study, method=method, runs=runs, **plan))
    if searches[-1].interrupted:
        sys.exit("Stopped; run it again to resume.")
both = SearchResult.joined(searches)
write_batch_outputs(both, sys.argv[2] if len(sys.argv) > 2 else "morphohub-out/paper-study")

print(f"{both.evaluations:,} evaluations in {both.seconds:,.0f} s. Means over the runs:")
COLUMNS = {
    "profit": lambda best: best.profit,
    "fitness": lambda best: best.fitness,
    "floor m2": lambda best: best.floor_area_m2,
    "PV m2": lambda best: best.sizes["pv_m2"],
    "CHP kW": lambda best: best.sizes["chp_kw"],
    "battery kWh": lambda best: best.sizes["battery_kwh"],
    "% met": lambda best: 100 * (best.status == "ok"),
}
print(" " * 18, *(f"{name:>11}" for name in COLUMNS))
for target in TARGETS:
    for method in ("consecutive", "nested"):
        bests = [run.best for run in both.runs if (run.method, run.target) == (method, target)]
        print(f"{method:12}{target:6.0%}", *(f"{mean(map(get, bests)):11,.0f}" for get in COLUMNS.values()))
