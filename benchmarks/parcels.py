"""An allocation on the footprints of a town, each taken as a parcel."""

import json
import subprocess
import sys

from harness import SHARED, ZURICH, fresh_home, measure_t_s, show, show_time, timed


def main() -> None:
    t_s, town = measure_t_s(), SHARED / "data/geometry/zurich_buildings.shp"
    command = [sys.executable, "-m", "morphohub.server", "allocate", "--json", "--demand", "4e7"]
    command += ["--buildings", str(town), "--weather", str(ZURICH)]
    for sun, divisor in (("formula", 0.5), ("traced", None)):
        with fresh_home():
            seconds, text = timed(
                lambda sun=sun: subprocess.check_output([*command, "--set", f"allocation.sun={sun}"])
            )
        result = json.loads(text)
        show_time(
            f"{len(result['parcels']):,} parcels from a cold start, sun by {sun}", seconds, t_s, divisor
        )
        show("  its proven gap", f"{result['solver']['gap']:.5%}")


if __name__ == "__main__":
    main()
