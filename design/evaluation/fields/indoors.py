"""Daylight and overheating as fields of the result, and the study's limits on them."""

from dataclasses import dataclass

import numpy as np

from morphohub.design.evaluation.planning_limits import Violation
from morphohub.design.results.site import ComfortResult, DaylightResult
from morphohub.design.study.study import Study
from morphohub.energy.daylight.autonomy import Daylight
from morphohub.energy.demand.loads import Demand
from morphohub.energy.demand.overheating import Overheating, overheating
from morphohub.geometry.massing.model import Massing

TIE_BREAK = 0.1
"""The weight of a finer measure, which leads a search where the limit's own figure does not move."""


@dataclass(frozen=True)
class Comfort:
    worst: Overheating | None
    """None if every storey has cooling."""
    above_c: float

    @property
    def result(self) -> ComfortResult:
        if not (worst := self.worst):
            return ComfortResult(overheated_hours=0, above_c=self.above_c)
        return ComfortResult(
            overheated_hours=worst.hours,
            above_c=self.above_c,
            building=worst.building,
            storey=worst.storey,
            note="This is the mean air of a storey; its hottest room overheats more often.",
        )

    def violations(self, most_hours: float | None) -> list[Violation]:
        if most_hours is None or not (worst := self.worst) or worst.hours <= most_hours:
            return []
        excess = (worst.hours - most_hours + TIE_BREAK * worst.kelvin_hours) / max(most_hours, 100)
        cause = f"storey {worst.storey + 1} of '{worst.building}' overheats for {worst.hours:,} hours"
        return [(excess, f"{cause}, above the limit of {most_hours:,g}")]


def comfort_of(study: Study, massing: Massing, demand: Demand) -> Comfort | None:
    """Give None for metered demand, and where a paper's preset cools every storey."""
    if not demand.buildings:
        return None
    above_c = study.comfort.overheated_above_c
    storeys = overheating(massing, demand, study.uses, above_c)
    worst = max(storeys, key=lambda each: (each.hours, each.kelvin_hours), default=None)
    return Comfort(worst, above_c) if worst or study.place else None


def daylight_result(study: Study, massing: Massing, daylight: Daylight) -> DaylightResult:
    """Weigh the storeys by their area. Those without heating, such as parking, count only if alone."""
    rows = [
        (study.uses[storey.use].heated, storey.area_m2, lit.sda, lit.autonomy.mean())
        for building, storeys in zip(massing.buildings, daylight, strict=True)
        for storey, lit in zip(building.storeys, storeys, strict=True)
    ]
    table = np.array([row for row in rows if row[0]] or rows)
    sda, mean_autonomy = np.average(table[:, 2:], axis=0, weights=table[:, 1]).round(4)
    return DaylightResult(sda=sda, mean_autonomy=mean_autonomy)


def daylight_violations(daylight: DaylightResult | None, least_sda: float | None) -> list[Violation]:
    if not (daylight and least_sda) or daylight.sda >= least_sda:
        return []
    excess = 1 - daylight.sda / least_sda + TIE_BREAK * (1 - daylight.mean_autonomy)
    return [(excess, f"the daylight autonomy (sDA) is {daylight.sda:g}, below the limit of {least_sda:g}")]
