"""Geometry files."""

from pathlib import Path

from morphohub.geometry.bodies import Shape
from morphohub.geometry.readers.compas_json import parse_json, shapes_from_compas
from morphohub.geometry.text_files import read_text


def read_shapes(path: Path, metres_per_unit: float = 1, role: str = "building") -> list[Shape]:
    document = parse_json(read_text(path, "geometry file"), path.name)
    return shapes_from_compas(document, metres_per_unit, role, source=f" in {path.name}")
