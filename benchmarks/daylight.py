"""Daylight beside Radiance's, and the time that it takes. With `speed`, only the time."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from harness import FOUR_BLOCKS, SHARED, ZURICH, four_offices, measure_t_s, show, show_time, timed

from morphohub.common.blas import one_blas_thread
from morphohub.design import Study
from morphohub.design.evaluation.pipeline import Stages

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from daylit_scenes import DaylitScene, around_a_court, rectangle
from scenes import box_mesh

WEATHER = SHARED / "data/weather"
STREETS = [box_mesh(*each, 20) for each in ((-30, -30, 0, 110, 16), (-30, 34, 0, 110, 16))]
ELL = [(0, 0), (48, 0), (48, 20), (22, 20), (22, 50), (0, 50)]
OVAL = [(24 * np.cos(turn), 15 * np.sin(turn)) for turn in np.arange(20) * np.pi / 10]
# Each has its weather, and the storeys that are compared.
SCENES = {
    "court": (DaylitScene(around_a_court(44, 15), 5, 3, 0.35), "zurich", (0, 2, 4)),
    "shaded court": (DaylitScene(around_a_court(50, 18), 4, 3.5, 0.5, 0.4, 1), "phoenix", (0, 3)),
    "bar in a street": (
        DaylitScene([rectangle(0, 0, 50, 20)], 6, 3.2, 0.4, 0.6, 0, STREETS),
        "athens",
        (0, 3, 5),
    ),
    "L with overhangs": (DaylitScene([ELL], 2, 3.3, 0.25, 0.6, 0.8), "zurich", (0,)),
    "oval, little glass": (DaylitScene([OVAL], 1, 3.6, 0.12), "abu_dhabi", (0,)),
    "deep, all glass": (DaylitScene([rectangle(0, 0, 70, 60)], 1, 4, 0.85, 0.5, 2), "phoenix", (0,)),
    "low and narrow": (DaylitScene([rectangle(0, 0, 11, 40)], 1, 2.7, 0.12, 0.6), "zurich", (0,)),
}


def accuracy() -> None:
    errors = []
    for name, (scene, climate, storeys) in SCENES.items():
        study = Study.from_preset("zurich-2016").with_keys({"site.weather": WEATHER / f"{climate}.epw"})
        for storey in storeys:
            with tempfile.TemporaryDirectory() as folder:
                ours, theirs = (
                    np.mean(each >= 0.5) for each in scene.autonomies(study, storey, Path(folder))
                )
            errors.append(abs(ours - theirs))
            show(f"{name}, {climate}, storey {storey}: sDA", f"{ours:.2f} against {theirs:.2f}")
    show("Mean error", f"{np.mean(errors):.3f}", "0.06", np.mean(errors) <= 0.06)
    show("Worst error", f"{max(errors):.3f}", "0.15", max(errors) <= 0.15)


@one_blas_thread()
def speed() -> None:
    """Time the stage alone, with BLAS held as it is in an evaluation."""
    keys = {"site.weather": ZURICH, "massing.context_file": FOUR_BLOCKS / "context.json"}
    study, random, t_s = (
        Study.from_preset("zurich-2016").with_keys(keys),
        np.random.default_rng(0),
        measure_t_s(),
    )
    times_s = []
    for _ in range(21):
        year = Stages(study, four_offices(random, (6, 3, 4, 6)), None).years[0]
        assert year.irradiance and year.thermal_model
        times_s.append(timed(lambda year=year: year.daylight)[0])
    show_time("Daylight of four offices, median of 20", float(np.median(times_s[1:])), t_s, 400)


if __name__ == "__main__":
    if "accuracy" not in sys.argv:
        speed()
    if "speed" not in sys.argv:
        accuracy()
