"""Yearly irradiation from Radiance, as an independent check on the ray tracer."""

import subprocess
from pathlib import Path

import numpy as np
import pytest

from morphohub.energy.calendar import DAY_OF_MONTH, HOUR_OF_DAY, MONTH

SUBDIVISIONS = 3
SKY = "void glow bright 0 0 4 1 1 1 0\nbright source sky 0 0 4 0 0 1 180\n"
GROUND = [(-2000, -2000, 0), (2000, -2000, 0), (2000, 2000, 0), (-2000, 2000, 0)]


def yearly_kwh_m2(meshes, sensors, weather, folder):
    """`sensors` has a point and a normal in each row. Everything reflects 0.2."""
    home = Path(pytest.importorskip("pyradiance").__file__).parent

    def run(program, *arguments, text=""):
        command = [home / "bin" / program, *map(str, arguments)]
        environment = {"RAYPATH": str(home / "lib")}
        return subprocess.run(
            command, input=text.encode(), capture_output=True, check=True, cwd=folder, env=environment
        ).stdout

    polygons = [GROUND] + [
        [tuple(item["data"]["vertex"][str(i)].values()) for i in face]
        for item in meshes
        for face in item["data"]["face"].values()
    ]
    scene = "void plastic grey 0 0 5 .2 .2 .2 0 0\n" + SKY
    scene += "".join(f"grey polygon p 0 0 {3 * len(p)} {' '.join(map(str, np.ravel(p)))}\n" for p in polygons)
    (folder / "scene.oct").write_bytes(run("oconv", "-f", "-", text=scene))
    tape = (
        f"place here\nlatitude {weather.latitude_deg}\nlongitude {-weather.longitude_deg}\n"
        f"time_zone {-15 * weather.utc_offset_h}\nsite_elevation 0\nweather_data_file_units 1\n"
    )
    hours = zip(
        MONTH, DAY_OF_MONTH, HOUR_OF_DAY + 0.5, weather.direct_normal_w_m2, weather.diffuse_w_m2, strict=True
    )
    tape += "".join(" ".join(map(str, hour)) + "\n" for hour in hours)
    mean_sky = run("gendaymtx", "-h", "-A", "-O1", "-of", "-m", SUBDIVISIONS, "-c", 1, 1, 1, text=tape)
    radiance = np.frombuffer(mean_sky, np.float32)[::3]
    coefficients = run(
        "rcontrib",
        "-h",
        "-I",
        "-faf",
        "-ab",
        4,
        "-ad",
        1200,
        "-lw",
        2e-4,
        "-e",
        f"MF:{SUBDIVISIONS}",
        "-f",
        "reinhart.cal",
        "-b",
        "rbin",
        "-bn",
        "Nrbins",
        "-m",
        "bright",
        "scene.oct",
        text="".join(" ".join(map(str, sensor)) + "\n" for sensor in sensors),
    )
    return np.frombuffer(coefficients, np.float32)[::3].reshape(len(sensors), -1) @ radiance * 8.76
