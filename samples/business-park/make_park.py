"""Draws the made-up park of this sample, in metres. Usage: `python make_park.py [FOLDER]`."""

import json
import sys
from pathlib import Path

import numpy as np
from shapely import box
from shapely.geometry import mapping

ROW_DEPTHS_M = (95, 55, 45, 45, 55, 95)  # large firms at the edges, as on De Brand
LENGTH_M, STREET_M = 720, 16


def feature(outline, **attributes):
    return {"type": "Feature", "properties": attributes, "geometry": mapping(outline)}


random, parcels, buildings, south = np.random.default_rng(1), [], [], 0
for row, depth in enumerate(ROW_DEPTHS_M):
    west = 0
    while west < LENGTH_M:
        width = round(depth * random.uniform(0.7, 1.3))
        width = width if LENGTH_M - west - width > depth / 2 else LENGTH_M - west
        plot, roof_m2 = box(west, south, west + width, south + depth), 0
        is_built = random.random() > 0.12
        is_office = is_built and depth < 60 and random.random() < 0.3
        if is_built:
            across, up = (round(side * random.uniform(0.4, 0.72)) for side in (width, depth))
            x, y = west + 5, south + 5 if row % 2 == 0 else south + depth - 5 - up
            height_m = int(random.integers(14, 26) if is_office else random.integers(6, 12))
            buildings.append(feature(box(x, y, x + across, y + up), height_m=height_m))
            roof_m2 = across * up
        attributes = {
            "id": len(parcels) + 1,
            "area_m2": plot.area,
            "roof_m2": roof_m2,
            "free_m2": plot.area - roof_m2,
        }
        ground = (
            {"roughness_m": 0.7, "displacement_m": 3.1}
            if is_built
            else {"roughness_m": 0.03, "displacement_m": 0}
        )
        parcels.append(feature(plot, **attributes, vulnerable=int(is_office), **ground))
        west += width
    south += depth + STREET_M * (row % 2)

folder = Path(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parent)
for name, features in (("parcels", parcels), ("buildings", buildings)):
    lines = ",\n".join(json.dumps(each, separators=(",", ":")) for each in features)
    text = f'{{"type":"FeatureCollection","name":"made-up {name}","features":[\n{lines}\n]}}\n'
    (folder / f"{name}.geojson").write_text(text, "utf-8")
