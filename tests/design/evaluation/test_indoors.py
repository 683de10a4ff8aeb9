from itertools import pairwise

import pytest
import rhino3dm
from pytest import approx
from scenes import box, steady_epw

from morphohub.design import InvalidDesignError, evaluate, evaluate_in_full
from morphohub.design.evaluation.fields.result_fields import invalid_result
from morphohub.design.export.rhino import result_3dm
from morphohub.design.report.coloured_mesh import paint

HALL = [box(0, 0, 0, 40, 40, 8, "Hall")]


@pytest.fixture(scope="module")
def fast(study):
    return study.with_keys({"demand.engine": "fast", "hub.target": 0, "glazing.ratio": 0.25})


def test_a_paper_preset_gives_neither_unless_asked(fast):
    result = evaluate(fast, HALL, []).to_dict()
    assert not {"daylight", "comfort"} & result.keys()
    assert "sda_by_storey" not in result["buildings"][0]


def test_all_floors_are_weighted_by_area_without_the_unheated(fast):
    keys = {"daylight.enabled": True, "uses.garage": {"heated": False, "cooled": False}}
    shapes = [*HALL, box(100, 0, 0, 10, 10, 4, "Hut"), box(200, 0, 0, 60, 60, 4, "Garage", use="garage")]
    result = evaluate(fast.with_keys(keys), shapes, [])
    sda = {building.name: building.sda_by_storey for building in result.buildings}
    assert sda["Hut"] == [1] and len(sda["Hall"]) == 2 and sda["Garage"][0] < min(sda["Hall"])
    assert result.daylight.sda == approx((1600 * sum(sda["Hall"]) + 100) / 3300, abs=1e-3)
    assert result.comfort is None


def test_daylight_follows_the_keys_that_change_it(fast):
    lit = fast.with_keys({"daylight.enabled": True})
    changes = {}, {"envelope.window_visible": 0.3}, {"shading.south": 3}, {"glazing.east": 0}
    usual, *darker = (evaluate(lit.with_keys(keys), HALL, []).daylight.mean_autonomy for keys in changes)
    assert max(darker) < usual


def test_every_occupied_hour_of_a_hot_year_is_overheated(fast, tmp_path):
    working = [0] * 8 + [1] * 10 + [0] * 6
    use = {"cooled": False, "occupied": working, "weekends": True}
    keys = {f"uses.office.{key}": value for key, value in use.items()}
    hot = fast.with_keys(
        keys | {"site.weather": steady_epw(tmp_path, 30), "demand.engine": "energyplus", "hub.check": False}
    )
    comfort = evaluate(hot, [box(0, 0, 0, 10, 10, 4, "Hut")], []).comfort
    assert (comfort.overheated_hours, comfort.building, comfort.storey) == (3650, "Hut", 0)
    assert "hottest room" in comfort.note


def fitness_beyond_a_limit(study, cause):
    with pytest.raises(InvalidDesignError, match=cause) as refusal:
        evaluate(study, HALL, [])
    return invalid_result(study, refusal.value).fitness


def test_fitness_rises_towards_the_limit_on_daylight_even_from_none(fast):
    limited = fast.with_keys({"limits.least_sda": 0.95})
    ratios = 0, 0.006, 0.1, 0.2
    ranks = [fitness_beyond_a_limit(limited.with_keys({"glazing.ratio": r}), "sDA") for r in ratios]
    assert all(a < b for a, b in pairwise(ranks))
    assert evaluate(limited.with_keys({"glazing.ratio": 0.9}), HALL, []).daylight.sda >= 0.95


def test_fitness_rises_towards_the_limit_on_overheating(fast):
    limited = fast.with_keys({"limits.most_overheated_hours": 5, "uses.office.cooled": False})
    ranks = [
        fitness_beyond_a_limit(limited.with_keys({"shading.overhang_m": m}), "of 'Hall' overheats")
        for m in (0, 2)
    ]
    assert ranks[0] < ranks[1]


def test_the_painted_floors_cover_the_plan_and_leave_the_court_open(fast):
    wings = [(0, 0, 40, 12), (0, 28, 40, 12), (0, 12, 12, 16), (28, 12, 12, 16)]
    block = [box(x + 300, y, 0, width, depth, 8, "Block") for x, y, width, depth in wings]
    evaluation = evaluate_in_full(fast.with_keys({"daylight.enabled": True}), block, [])
    mesh = paint(evaluation).daylight_mesh
    a, b, c = mesh.vertices[mesh.faces[:, :3].T][..., :2]
    assert abs((b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0]).sum() / 2 == approx(
        2 * 1344, rel=0.005
    )
    assert (mesh.vertices[:, 0].min(), *set(mesh.vertices[:, 2].round(2))) in (
        (300, 0.05, 4.05),
        (300, 4.05, 0.05),
    )
    model = rhino3dm.File3dm.FromByteArray(result_3dm(evaluation))
    assert "Daylight" in [layer.Name for layer in model.Layers]
