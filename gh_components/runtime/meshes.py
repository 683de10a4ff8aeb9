"""Rhino meshes, in document units, from vertices in metres."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import Rhino


def rhino_point(point_m: Sequence[float], metres_per_unit: float) -> Any:
    return Rhino.Geometry.Point3d(*(value / metres_per_unit for value in point_m))


def rhino_mesh(data: dict[str, Any], metres_per_unit: float) -> Any:
    """`data` holds `vertices`, `faces` of three or four corners, and perhaps `colours`, one a vertex."""
    result = Rhino.Geometry.Mesh()
    vertices, faces, colours = result.Vertices, result.Faces, result.VertexColors
    # In single precision, a site in national coordinates would be off by decimetres.
    vertices.UseDoublePrecisionVertices = True
    for vertex in data["vertices"]:
        vertices.Add(rhino_point(vertex, metres_per_unit))
    for face in data["faces"]:
        faces.AddFace(*face)
    for colour in data.get("colours", ()):
        colours.Add(*colour)
    result.Normals.ComputeNormals()
    return result


def joined(parts: Sequence[dict[str, Any]]) -> dict[str, Any]:
    vertices: list[Any] = []
    faces: list[list[int]] = []
    for part in parts:
        faces += [[len(vertices) + index for index in face] for face in part["faces"]]
        vertices += part["vertices"]
    return {"vertices": vertices, "faces": faces}
