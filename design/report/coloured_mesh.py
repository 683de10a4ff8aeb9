"""The massing painted with sunlight, daylight and the value of PV, and the surfaces chosen for PV."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from morphohub.common.arrays import Floats, Ints
from morphohub.design.evaluation.evaluation import Evaluation
from morphohub.design.report.daylit_floors import DaylitFloors, daylit_floors
from morphohub.design.results.document import Result
from morphohub.design.results.site import SurfaceResult
from morphohub.geometry.formats.display_meshes import DisplayMesh, face_mesh, joined, sample_mesh

SUN_RAMP = np.array(
    [[38, 42, 110], [112, 62, 150], [190, 80, 125], [238, 122, 76], [250, 184, 56], [252, 244, 150]]
)
"""From shade to full sun. It grows lighter all the way, so it reads with any colour blindness."""
VALUE_RAMP = np.array([[77, 85, 102], [159, 164, 173], [241, 242, 244], [236, 200, 122], [230, 159, 0]])
"""From a loss in grey, through white, to a gain in the colour of PV."""
DAYLIGHT_RAMP = np.array([[30, 38, 72], [62, 84, 132], [150, 160, 170], [240, 205, 110], [255, 246, 205]])
"""Blue where a floor is daylit for under half of the hours, and yellow where it is for more."""
SMALLEST_PV_M2 = 0.05


@dataclass(frozen=True, eq=False)
class Legend:
    title: str
    unit: str
    ramp: Ints
    bottom: float
    top: float

    def colours_of(self, values: Floats) -> Ints:
        channels = [np.interp(values, self.values, channel) for channel in self.ramp.T]
        return np.column_stack(channels).round().astype(int)

    @property
    def values(self) -> Floats:
        return np.linspace(self.bottom, self.top, len(self.ramp))

    def to_dict(self) -> dict[str, Any]:
        return {
            "title": self.title,
            "unit": self.unit,
            "values": self.values.tolist(),
            "colours": self.ramp.tolist(),
        }


DAYLIGHT_LEGEND = Legend("Daylight, with no blinds", "% of hours with 300 lx", DAYLIGHT_RAMP, 0, 100)


@dataclass(frozen=True, eq=False)
class Painting:
    """The coloured meshes of an evaluation, in the coordinates and units of the user's model."""

    mesh: DisplayMesh
    vertex_kwh_m2: Floats
    face_kwh_m2: Floats
    vertex_surface: Ints
    legend: Legend
    valued: list[tuple[SurfaceResult, DisplayMesh]]
    """Each surface in the colour of its value for PV; none after the solar stage alone."""
    value_legend: Legend
    floors: DaylitFloors | None = None
    daylight_mesh: DisplayMesh | None = None
    """The same floors, coloured and placed."""

    @property
    def pv(self) -> list[tuple[SurfaceResult, DisplayMesh]]:
        return [
            (surface, replace(mesh, colours=None))
            for surface, mesh in self.valued
            if (surface.pv_m2 or 0) >= SMALLEST_PV_M2
        ]

    @property
    def value_mesh(self) -> DisplayMesh:
        return joined([mesh for _, mesh in self.valued])

    @property
    def face_daylight_percent(self) -> Floats:
        assert self.floors
        return np.asarray(self.floors.vertex_percent[self.floors.mesh.faces[:, :3]].mean(axis=1), float)

    def to_dict(self) -> dict[str, Any]:
        pv = [{"name": surface.name, "pv_m2": surface.pv_m2} | mesh.to_dict() for surface, mesh in self.pv]
        document = {"mesh": self.mesh.to_dict(), "legend": self.legend.to_dict(), "pv": pv}
        document["face_values"] = self.face_kwh_m2.astype(float).round(1).tolist()
        if self.valued:
            document["pv_value"] = {"mesh": self.value_mesh.to_dict(), "legend": self.value_legend.to_dict()}
        if self.daylight_mesh:
            document["daylit_floors"] = {
                "mesh": self.daylight_mesh.to_dict(),
                "legend": DAYLIGHT_LEGEND.to_dict(),
                "face_values": self.face_daylight_percent.round(1).tolist(),
            }
        return document


def sun_legend(highest_kwh_m2: float) -> Legend:
    # A round top keeps the colours still while a slider moves.
    return Legend("Irradiation", "kWh/m² a year", SUN_RAMP, 0, 250 * max(math.ceil(highest_kwh_m2 / 250), 1))


def pv_value_legend(result: Result) -> Legend:
    """Make a legend that is symmetric about zero, so that white is where PV just pays."""
    largest = max([2, *(abs(surface.pv_value_per_m2 or 0) for surface in result.surfaces)])
    step = 2 * 10 ** math.floor(math.log10(largest / 2))
    top = step * math.ceil(largest / step)
    return Legend("Value of PV", f"{result.currency}/m² a year", VALUE_RAMP, -top, top)


def paint(evaluation: Evaluation, sun_range_kwh_m2: tuple[float, float] | None = None) -> Painting | None:
    """Colour the buildings by their sun and PV. An evaluation without geometry gives None."""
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
    legend, value_legend = sun_legend(vertex_kwh_m2.max()), pv_value_legend(evaluation.result)
    if sun_range_kwh_m2:
        legend = replace(legend, bottom=sun_range_kwh_m2[0], top=sun_range_kwh_m2[1])
    place = massing.frame, evaluation.metres_per_unit
    valued = []
    for figures, surface in zip(evaluation.result.surfaces, massing.surfaces, strict=True):
        if figures.pv_value_per_m2 is not None:
            face = face_mesh(surface.face).placed(*place)
            colours = value_legend.colours_of(np.full(len(face.vertices), figures.pv_value_per_m2))
            valued.append((figures, replace(face, colours=colours)))
    coloured = replace(mesh, colours=legend.colours_of(vertex_kwh_m2)).placed(*place)
    painting = Painting(
        coloured,
        vertex_kwh_m2,
        irradiance.sample_kwh_m2[sample],
        vertex_surface,
        legend,
        valued,
        value_legend,
    )
    if not evaluation.daylight:
        return painting
    floors = daylit_floors(massing, evaluation.daylight)
    daylit = replace(floors.mesh, colours=DAYLIGHT_LEGEND.colours_of(floors.vertex_percent))
    return replace(painting, floors=floors, daylight_mesh=daylit.placed(*place))
