"""The thesis's three scenarios on the made-up park, by both solvers.

Usage: `python paper_study.py WEATHER [FOLDER]`, with an EPW or KNMI file, or the thesis's two columns.
"""

import sys
from pathlib import Path

from morphohub.design import Study, allocate, allocate_in_full, write_allocation_outputs

SCENARIOS = {
    "50 kW turbine": {},
    "100 kW turbine": {"wind": {"rated_kw": 100, "rated_m_s": 12, "spacing_m": 150}},
    "Cheaper PV": {"pv": {"capital": 395}},
}
SEEDS = range(5)

if len(sys.argv) < 2:
    sys.exit(__doc__)
folder = Path(sys.argv[2] if len(sys.argv) > 2 else "morphohub-out/business-park")
for name, keys in SCENARIOS.items():
    study = Study.load("business-park").with_keys({"site.weather": sys.argv[1], "allocation": keys})
    allocated = allocate_in_full(study)
    exact = allocated.result
    annealed = [allocate(study.with_keys({"allocation.solver": "anneal", "search.seed": n})) for n in SEEDS]
    dearer = [result.cost_per_kwh / exact.cost_per_kwh - 1 for result in annealed]
    print(
        f"{name}: {exact.cost_per_kwh:.4f} EUR/kWh with {exact.modules:,} modules and "
        f"{exact.turbines} turbines"
    )
    print(f"  Annealing is {min(dearer):.2%} to {max(dearer):.2%} dearer over {len(SEEDS)} seeds.")
    print(" ", write_allocation_outputs(allocated, folder / name.lower().replace(" ", "-")))
