"""Overheated hours from the fast engine beside those from EnergyPlus, under the preset local."""

from harness import SHARED, ZURICH, show

from morphohub.design import Study
from morphohub.design.evaluation.fields.indoors import comfort_of
from morphohub.design.evaluation.pipeline import Stages

CLIMATES = {
    "Zurich": {"site.weather": ZURICH, "site.country": "CH"},
    "Chicago": {},
    "Phoenix": {"site.weather": SHARED / "data/weather/phoenix.epw"},
}
# Use, width and depth in m, storeys, and further keys.
CASES = [
    ("flats", 40, 13, 4, {}),
    ("flats", 24, 16, 3, {"glazing.ratio": 0.6, "shading.overhang_m": 1.2}),
    ("flats", 30, 11, 3, {"buildings.Block.year": 1955}),
    ("house", 11, 9, 2, {"envelope.construction": "light"}),
    ("office", 36, 18, 3, {"shading.south": 0.8}),
    ("office", 30, 14, 2, {"glazing.ratio": 0.7, "envelope.standard": "passive"}),
    ("school", 50, 16, 2, {}),
]


def main() -> None:
    within = 0
    for climate, place in CLIMATES.items():
        for use, width_m, depth_m, storeys, keys in CASES:
            footprint = [[0, 0], [width_m, 0], [width_m, depth_m], [0, depth_m]]
            block = {"name": "Block", "footprint": footprint, "storeys": storeys, "use": use}
            study = Study.from_preset("local").with_keys(
                place | {"buildings": [block], f"uses.{use}.cooled": False}
            )
            hours = []
            for engine in ("fast", "energyplus"):
                stages = Stages(study.with_keys(keys | {"demand.engine": engine}), None, None)
                hours.append(comfort_of(stages.study, stages.massing, stages.years[0].demand).worst.hours)
            within += (holds := abs(hours[0] - hours[1]) <= max(50, 0.2 * hours[1]))
            what = f"{climate}, {use}, {', '.join(key.split('.')[-1] for key in keys)}"
            show(what, f"{hours[0]:,} against {hours[1]:,}", "20% or 50 h", holds)
    show("Within the bar", f"{within} of {len(CLIMATES) * len(CASES)}")


if __name__ == "__main__":
    main()
