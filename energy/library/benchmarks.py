"""The published energy use of DOE's model buildings, to set beside a design's.

The product is validated against the same publication, so only the report may import this module.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from morphohub.energy.library.citations import Source, csv_rows, sources

TABLE = "benchmarks.csv"
VINTAGES = {
    "new": "new, to ASHRAE 90.1-2013",
    "1980-2004": "built 1980 to 2004",
    "pre-1980": "built before 1980",
}
LEAST_FLOOR_SHARE = 0.5
"""A benchmark for less of the floor than this says too little about the whole. Assumed."""


@dataclass(frozen=True)
class Benchmark:
    """Buildings of one age in one climate, mixed as the design's uses are."""

    vintage: str
    climate_zone: str
    kwh_m2: float
    """Site energy use in a year, weighted by the floor area of the uses in `buildings`."""
    floor_share: float
    """How much of the design's floor those uses have."""
    buildings: dict[str, str]
    """The model building that stands for each use."""
    sources: tuple[Source, ...]


def benchmarks(floor_area_by_use_m2: Mapping[str, float], climate_zone: str) -> list[Benchmark]:
    """Give the benchmarks for a mix of uses, the newest buildings first. There may be none."""
    if not (zone := published_zone(climate_zone)):
        return []
    found, floor_m2 = [], sum(floor_area_by_use_m2.values())
    for vintage, words in VINTAGES.items():
        published = {row["use"]: row for row in csv_rows(TABLE) if row["vintage"] == vintage}
        rows = [(published[use], m2) for use, m2 in floor_area_by_use_m2.items() if use in published]
        if rows and (covered_m2 := sum(m2 for _, m2 in rows)) >= LEAST_FLOOR_SHARE * floor_m2:
            found.append(
                Benchmark(
                    vintage=words,
                    climate_zone=zone,
                    kwh_m2=sum(float(row[zone]) * m2 for row, m2 in rows) / covered_m2,
                    floor_share=covered_m2 / floor_m2,
                    buildings={row["use"]: row["building"] for row, _ in rows},
                    sources=tuple(dict.fromkeys(sources()[row["source"]] for row, _ in rows)),
                )
            )
    return found


def vintage_of(year_built: int | None) -> str:
    """Give the words for the benchmark's age that holds a year. Without a year, a building is new."""
    if year_built is None or year_built > 2004:
        return VINTAGES["new"]
    return VINTAGES["1980-2004" if year_built >= 1980 else "pre-1980"]


def published_zone(climate_zone: str) -> str | None:
    """Find the zone in the table, or else one of the same number: a moist one before a dry one."""
    number = climate_zone[0]
    candidates = climate_zone, number, f"{number}A", f"{number}C", f"{number}B"
    return next((zone for zone in candidates if zone in csv_rows(TABLE)[0]), None)


def has_benchmark(use: str) -> bool:
    return any(row["use"] == use for row in csv_rows(TABLE))


@dataclass(frozen=True)
class PublishedFabric:
    """The carbon of structure and envelope in a group of real buildings, over 60 years."""

    name: str
    count: int
    kg_m2: dict[int, float]
    """By percentile."""
    source: Source


def published_fabric(floor_area_by_use_m2: Mapping[str, float]) -> list[PublishedFabric]:
    """Give the groups for the design's uses that have one, and last that of all buildings."""
    rows = {row["use"]: row for row in csv_rows("published_buildings.csv")}
    return [
        PublishedFabric(
            row["name"],
            int(row["count"]),
            {percentile: float(row[f"p{percentile}"]) for percentile in (10, 25, 50, 75, 90)},
            sources()[row["source"]],
        )
        for use in dict.fromkeys((*floor_area_by_use_m2, "all"))
        if (row := rows.get(use))
    ]
