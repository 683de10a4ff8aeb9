"""Gather the geometry of an evaluation: from the caller, from files or from the study's own tables."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from morphohub.design.schema import Block, Described
from morphohub.design.study import Study
from morphohub.geometry.bodies import Body, Prism, Shape
from morphohub.geometry.errors import InputError
from morphohub.geometry.footprints import cell_columns, extrude
from morphohub.geometry.readers import read_shapes
from morphohub.geometry.readers.compas_json import shapes_from_compas
from morphohub.geometry.units import metres_per


@dataclass(frozen=True, eq=False)
class Shapes:
    buildings: list[Shape]
    context: list[Shape]

    @property
    def metres_per_unit(self) -> float:
        return self.buildings[0].metres_per_unit

    @property
    def key(self) -> str:
        return fingerprint(self.buildings) + fingerprint(self.context)


def gather_shapes(study: Study, buildings: Any = None, context: Any = None) -> Shapes:
    """What the caller gives, as COMPAS objects, their JSON or shapes, replaces the study's geometry."""
    scale = metres_per(study.massing.units or "m")
    around = _given(context, study.massing.context_file, scale, "context")
    if around is None:
        around = _blocks(study, study.context, "context")
    built = _given(buildings, study.massing.buildings_file, scale, "building")
    if built is None:
        built = _blocks(study, study.buildings, "building") + _cells(study)
    for shape in built:
        if shape.use and shape.use not in study.uses:
            raise InputError(
                f"{shape.label} has the use '{shape.use}', which is none of {', '.join(study.uses)}."
            )
    return Shapes(built, around)


def _given(objects: Any, file: Path | None, scale: float, role: str) -> list[Shape] | None:
    if isinstance(objects, list) and all(isinstance(item, Shape) for item in objects):
        return objects
    if objects is not None:
        return shapes_from_compas(objects, scale, role)
    return read_shapes(file, scale, role) if file else None


def _label(entry: Described, role: str, number: int) -> str:
    return f"'{entry.name}'" if entry.name else f"{role} {number} of the study"


def _shape(body: Body, label: str, entry: Described, storey_height_m: float | None) -> Shape:
    return Shape(body, label, entry.name, entry.use, storey_height_m, entry.glazing)


def _blocks(study: Study, blocks: Sequence[Block], role: str) -> list[Shape]:
    shapes = []
    for number, block in enumerate(blocks, start=1):
        label = _label(block, role, number)
        height_m = block.height_m or (block.storeys or 0) * (
            block.storey_height_m or study.massing.storey_height_m
        )
        body = extrude(block.footprint, block.holes, block.base_m, height_m, label)
        shapes.append(_shape(body, label, block, block.storey_height_m))
    return shapes


def _cells(study: Study) -> list[Shape]:
    return [
        _shape(column, _label(cells, "cell grid", number), cells, cells.storey_height_m or cells.cell_m)
        for number, cells in enumerate(study.cells, start=1)
        for column in cell_columns(cells.heights, cells.origin, cells.cell_m)
    ]


def fingerprint(shapes: Sequence[Shape]) -> str:
    digest = hashlib.sha256()
    for shape in shapes:
        body = shape.body
        digest.update(
            body.outline.wkb + body.levels_m.tobytes()
            if isinstance(body, Prism)
            else body.triangles.tobytes()
        )
        digest.update(repr((shape.name, shape.use, shape.storey_height_m, shape.glazing)).encode())
    return digest.hexdigest()
