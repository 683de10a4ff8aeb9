"""From a case to its linear programs. What does not depend on the design is made once and kept."""

from enum import Enum
from functools import lru_cache

import numpy as np

from morphohub.energy.calendar import HOURS
from morphohub.energy.hub.case import Case
from morphohub.energy.hub.compiler import Template
from morphohub.energy.hub.model import Hub
from morphohub.energy.hub.relaxation import Relaxation, Start, cold_start
from morphohub.energy.hub.settings import HubSettings
from morphohub.energy.hub.technologies import TECHNOLOGIES
from morphohub.energy.hub.technologies.pv import add_surfaces
from morphohub.energy.hub.timeline import mean_days
from morphohub.energy.hub.values import HubInput


class Branch(Enum):
    RELAXED = "any size of CHP, at any load"
    NO_CHP = "no CHP"
    SOME_CHP = "at least one unit of CHP"


class Problem:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.template = _template(24 * case.timeline.days, case.timeline.cycle_h)
        self.parameters = self.template.parameters(case)
        self.program = add_surfaces(self.template.program(self.parameters), case)

    def relaxation(self, branch: Branch, start: Start | None = None) -> Relaxation:
        """The linear program of a branch, ready to solve."""
        if start is None:
            # The start depends on no earlier design and on no target, so neither does the result.
            neutral = {"target": 1.0, "gap": 0.0, "time_limit_s": 1.0}
            start = _warm_start(self.case.settings.model_copy(update=neutral), branch)
        relaxation = Relaxation(self.program, self.case, start)
        if branch is Branch.SOME_CHP:
            unit_kw = self.case.settings.chp.unit_kw
            relaxation.bound("chp.size_kw", unit_kw, max(unit_kw, self.largest_chp_kw))
        return relaxation

    @property
    def largest_chp_kw(self) -> float:
        return float(self.program.columns.upper[self.program.columns.index("chp.size_kw")])


def build_hub(hours: int, cycle_h: int) -> Hub:
    hub = Hub(hours, cycle_h)
    for name, build in TECHNOLOGIES.items():
        hub.add(name, build)
    hub.close()
    return hub


@lru_cache(maxsize=4)
def _template(hours: int, cycle_h: int) -> Template:
    return Template(build_hub(hours, cycle_h))


@lru_cache(maxsize=48)
def _warm_start(settings: HubSettings, branch: Branch) -> Start:
    """The optimal basis of a made-up district, which saves a real one most of its pivots."""
    problem = Problem(Case(_made_up_district(), settings, mean_days()))
    absent = "chp" if branch is Branch.NO_CHP else None
    start = cold_start(problem.program, problem.template.screens, branch is Branch.SOME_CHP, absent)
    relaxation = problem.relaxation(branch, start)
    return relaxation.as_start() if relaxation.solve() else start


def _made_up_district() -> HubInput:
    """Offices in a temperate climate, with room for enough PV to offset all their carbon."""
    hour = np.arange(HOURS)
    clock = hour % 24 + 0.5
    winter = np.cos(2 * np.pi * (hour / HOURS - 0.04))
    at_work = (clock > 7) & (clock < 18)
    # Some heat in every hour gives heat a price even in summer; at a price of 0, a store would seem to pay.
    heating_kw = 0.01 + 20 * np.maximum(winter + 0.2, 0) * (1 + 3 * at_work)
    heating_kw[7] = 350  # a peak far above the mean day, as in any real year
    sun = np.maximum(0.7 * np.cos(np.pi * (clock - 12.5) / 12) - 0.25 * winter + 0.05, 0)
    cooling_kw = 200 * np.maximum(0.5 - winter, 0) * at_work
    return HubInput(heating_kw, cooling_kw, 15.0 + 170 * at_work, 450 * sun[None], np.array([2e4]), 2e4)
