"""The form of a design, small enough to keep for every one that is tried."""

from morphohub.design.search.records import StoreyStack
from morphohub.geometry.massing.model import Frame, Massing, runs_of_one_plan
from morphohub.geometry.solids.polygons import Region, polygons_in, rings


def form_of(massing: Massing) -> list[StoreyStack]:
    layers = []
    for building in massing.buildings:
        for storeys in runs_of_one_plan(building.storeys):
            span_m = storeys[0].bottom_m, storeys[-1].top_m
            layers += _layers(building.name, storeys[0].plan, span_m, len(storeys), massing.frame)
    return layers


def _layers(
    name: str, plan: Region, span_m: tuple[float, float], storeys: int, frame: Frame
) -> list[StoreyStack]:
    bottom_m, top_m = (round(float(z_m + frame.origin_m[2]), 3) for z_m in span_m)
    return [
        StoreyStack(
            building=name,
            rings=[frame.plan_to_model(ring).round(3).tolist() for ring in rings(polygon)],
            bottom_m=bottom_m,
            top_m=top_m,
            storeys=storeys,
        )
        for polygon in polygons_in(plan)
    ]
