"""The Athens paper's twenty neighbourhoods, each with its front of cost against grid integration.

Usage: `python paper_study.py TYPICAL.epw EXTREME.epw [FOLDER]`. Run it again to resume.
`morphohub weather years` builds such years from a record of many.
"""

import sys
from pathlib import Path

from morphohub.design import Study, autonomy_front, evaluate_in_full, write_batch_outputs, write_outputs

FORMS, DENSITIES = ["cube", "courtyard", "L", "U"], ["UD1", "UD2", "UD3", "UD4", "UD5"]

if len(sys.argv) < 3:
    sys.exit(__doc__)
years, folder = sys.argv[1:3], Path(sys.argv[3] if len(sys.argv) > 3 else "morphohub-out/athens-study")
study = Study.load("modular-cells").with_keys({"site.weather": years[0], "neighbourhood.open_court": True})

print("Sizing each neighbourhood for each year.", file=sys.stderr)
varied = {"neighbourhood.density": DENSITIES, "neighbourhood.form": FORMS, "site.weather": years}
fronts = autonomy_front(study.with_keys({"demand.engine": "fast"}), varied, points=5)
if fronts.interrupted:
    sys.exit("Stopped; run it again to resume.")
print(write_batch_outputs(fronts, folder))

print("Sizing one system for both years.", file=sys.stderr)
print(write_outputs(evaluate_in_full(study.with_keys({"site.weather": years})), folder / "both-years"))

print("\nTypical / extreme: kWh/m2, present cost per m2, the same with no import, and cost per MWh")
for density in DENSITIES:
    for form in FORMS:
        own = [d for d in fronts.designs if [*d.variables.values()][:2] == [density, form] and d.economics]
        by_year = [[d for d in own if d.variables["site.weather"] == year] for year in years]
        columns = (
            [sum(front[0].demand_kwh.values()) / front[0].floor_area_m2 for front in by_year],
            [front[0].economics.present_cost_per_m2 for front in by_year],
            [front[-1].economics.present_cost_per_m2 for front in by_year],
            [1000 * front[0].economics.levelised_cost_per_kwh for front in by_year],
        )
        print(f"{density} {form:11}", *(f"{typical:9.1f} /{extreme:6.1f}" for typical, extreme in columns))
