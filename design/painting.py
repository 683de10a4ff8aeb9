"""The massing painted with sunlight, and the surfaces chosen for PV."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from morphohub.design.evaluation import Evaluation
from morphohub.design.result import SurfaceResult
from morphohub.geometry.arrays import Floats, Ints
from morphohub.geometry.meshing import DisplayMesh, face_mesh, sample_mesh

SUN_RAMP = np.array(
    [[38, 42, 110], [112, 62, 150], [190, 80, 125], [238, 122, 76], [250, 184, 56], [252, 244, 150]]
)
"""From shade to full sun. It grows lighter all the way, so it reads with any colour blindness."""
SMALLEST_PV_M2 = 0.05


@dataclass(frozen=True)
class Legend:
    title: str
    unit: str
    top: float

    def colours_of(self, values: Floats) -> Ints:
        stops = np.linspace(0, self.top, len(SUN_RAMP))
        return (
            np.column_stack([np.interp(values, stops, channel) for channel in SUN_RAMP.T]).round().astype(int)
        )

    @property
    def values(self) -> Floats:
        return np.linspace(0, self.top, len(SUN_RAMP))

    def to_dict(self) -> dict[str, Any]:
        return {
            "title": self.title,
            "unit": self.unit,
            "values": self.values.tolist(),
            "colours": SUN_RAMP.tolist(),
        }


@dataclass(frozen=True, eq=False)
class Painting:
    """In the coordinates and units of the user's model."""

    mesh: DisplayMesh
    vertex_kwh_m2: Floats
    vertex_surface: Ints
    legend: Legend
    pv: list[tuple[SurfaceResult, DisplayMesh]]

    def to_dict(self) -> dict[str, Any]:
        pv = [{"name": surface.name, "pv_m2": surface.pv_m2} | mesh.to_dict() for surface, mesh in self.pv]
        return {"mesh": self.mesh.to_dict(), "legend": self.legend.to_dict(), "pv": pv}


def paint(evaluation: Evaluation) -> Painting | None:
    """None for an evaluation without geometry."""
    massing, irradiance = evaluation.massing, evaluation.irradiance
    if massing is None or irradiance is None:
        return None
    mesh, sample = sample_mesh(massing, irradiance.samples)
    # A vertex takes the mean of the cells around it, which also evens out the rays' noise.
    corners, weights = mesh.faces.ravel(), irradiance.samples.areas_m2[sample].repeat(4)
    sums = np.bincount(corners, weights * irradiance.sample_kwh_m2[sample].repeat(4))
    vertex_kwh_m2 = sums / np.bincount(corners, weights)
    vertex_surface = np.empty(len(mesh.vertices), int)
    vertex_surface[corners] = irradiance.samples.face[sample].repeat(4)
    # A round top keeps the colours still while a slider moves.
    legend = Legend("Irradiation", "kWh/m² a year", 250 * max(math.ceil(vertex_kwh_m2.max() / 250), 1))
    place = massing.frame, evaluation.metres_per_unit
    pv = [
        (figures, face_mesh(surface.face).placed(*place))
        for figures, surface in zip(evaluation.result.surfaces, massing.surfaces, strict=True)
        if (figures.pv_m2 or 0) >= SMALLEST_PV_M2
    ]
    coloured = DisplayMesh(mesh.vertices, mesh.faces, legend.colours_of(vertex_kwh_m2)).placed(*place)
    return Painting(coloured, vertex_kwh_m2, vertex_surface, legend, pv)
