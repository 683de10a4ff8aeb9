"""The Kish paper's four cases, and its curve of cost against the budget of uncertainty.

Usage: `python paper_study.py HOT-CLIMATE.epw [FOLDER]`.
"""

import sys

from morphohub.design import Study, evaluate, evaluate_in_full, write_comparison

OFF = {"enabled": False}
CASES = {
    "Diesel only": {"pv": OFF, "battery": OFF, "insulation": OFF},
    "With PV and storage": {"insulation": OFF},
    "With insulation": {},
    "Robust, budget 1": {"robust": {"budget": 1}},
}
BUDGETS = (0, 0.3, 0.5, 0.8, 1)

if len(sys.argv) < 2:
    sys.exit(__doc__)
study = Study.load("off-grid-campus").with_keys({"site.weather": sys.argv[1]})

cases = {}
for name, keys in CASES.items():
    cases[name] = evaluate_in_full(study.with_keys({"hub": keys}))
    result = cases[name].result
    built = ", ".join(f"{key} {size:,.0f}" for key, size in result.sizes.items() if size >= 0.5)
    print(
        f"{name}: {result.economics.present_cost:,.0f} {result.currency}, "
        f"{result.autonomy.fuel_l:,.0f} l; {built}"
    )

curves = {}
for band in ("whole", "strict"):
    points = {b: evaluate(study.with_keys({"hub.robust": {"budget": b, "band": band}})) for b in BUDGETS}
    print(
        f"The {band} band:", *(f"{b}: {result.economics.present_cost:,.0f};" for b, result in points.items())
    )
    curves[f"The {band} band"] = points

folder = sys.argv[2] if len(sys.argv) > 2 else "morphohub-out/kish-study"
print(write_comparison(cases, folder, curves, "Budget of uncertainty"))
