"""The section that sets a project's energy use beside published figures for its uses and its climate."""

from typing import Any

from morphohub.design.report import project_text, text
from morphohub.design.report.sections.section import ResultSection
from morphohub.design.results.document import Result
from morphohub.energy.library.benchmarks import (
    Benchmark,
    benchmarks,
    has_benchmark,
    published_zone,
    vintage_of,
)


def _benchmarks_of(result: Result) -> list[Benchmark]:
    return benchmarks(result.floor_area_by_use_m2 or {}, result.place.climate_zone) if result.place else []


def benchmark_phrase(result: Result) -> str:
    """Give in a few words the benchmark of the age that most of the floor has, or say that there is none."""
    if not (found := _benchmarks_of(result)):
        return _why_none(result) if result.place else ""
    nearest = max(found, key=lambda benchmark: _floor_of_its_age_m2(benchmark, result))
    return f"DOE's benchmark ({_name(nearest)}) is {project_text.intensity(nearest.kwh_m2, result)}"


def _floor_of_its_age_m2(benchmark: Benchmark, result: Result) -> float:
    return sum(b.floor_area_m2 for b in result.buildings if vintage_of(b.year_built) == benchmark.vintage)


def _name(benchmark: Benchmark) -> str:
    share = benchmark.floor_share
    return benchmark.vintage + f"; for {text.whole_percent(share)} of the floor" * (share < 1 - 1e-9)


def _why_none(result: Result) -> str:
    assert result.place
    if not (uses := result.floor_area_by_use_m2):
        return "No benchmark, since the result has no floor area by use"
    if not published_zone(zone := result.place.climate_zone):
        return f"No published benchmark for climate zone {zone}"
    lacking = [use for use in uses if not has_benchmark(use)]
    return f"No published benchmark for {text.listed(lacking or list(uses))}"


def _explanation(result: Result, found: list[Benchmark]) -> list[str]:
    assert result.place
    buildings = {use: name for benchmark in found for use, name in benchmark.buildings.items()}
    zone, own_zone = found[0].climate_zone, result.place.climate_zone
    lacking = [use for use in result.floor_area_by_use_m2 or () if use not in buildings]
    cited = dict.fromkeys(f"{each.title}, {each.year}" for one in found for each in one.sources)
    notes = [
        f"The benchmark is the US Department of Energy's {text.listed(list(buildings.values()))} in climate "
        f"zone {zone}{', weighted by floor area' * (len(buildings) > 1)}.",
        f"None is published for zone {own_zone}, so {zone} stands in." * (zone not in own_zone),
        f"There is none for {text.listed(lacking)}, which the design's figures include." * bool(lacking),
        "These are simulations with conventional plant, not meter readings, so they compare best with the "
        "baseline.",
        "They follow US hours, equipment and codes, which may differ much from local practice."
        * (result.place.country != "US"),
        f"Source: {'; '.join(cited)}.",
    ]
    return [note for note in notes if note]


def _view(result: Result) -> dict[str, Any] | None:
    if not (result.place and result.baseline and result.energy_use_kwh_m2):
        return None
    found = _benchmarks_of(result)
    bars = [
        ("This design", result.energy_use_kwh_m2["total"], "own"),
        ("Its baseline", result.baseline.energy_use_kwh_m2, "baseline"),
        *((f"Benchmark: {_name(each)}", each.kwh_m2, "published") for each in found),
    ]
    return {
        "bars": bars,
        "top_kwh_m2": max(kwh_m2 for _, kwh_m2, _ in bars) or 1,
        "notes": _explanation(result, found) if found else [f"{_why_none(result)}."],
    }


BENCHMARK = ResultSection("benchmark", "Energy use against the benchmark", view=_view, card_at="top")
