"""The hours that stand for the year."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from morphohub.energy.calendar import DAYS_IN_MONTH
from morphohub.geometry.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Timeline:
    """Modelled days of 24 hours, each the mean of the days that it stands for."""

    modelled_day: Ints
    """For each day of the year, the modelled day that stands for it."""
    cycle_h: int
    """Stores end each run of this many modelled hours as they began it."""

    @property
    def days(self) -> int:
        return int(self.modelled_day.max()) + 1

    @property
    def hour_weights(self) -> Floats:
        return np.repeat(np.bincount(self.modelled_day), 24).astype(float)

    @property
    def modelled_hour(self) -> Ints:
        return (24 * self.modelled_day[:, None] + np.arange(24)).ravel()

    def reduce(self, hourly: Floats) -> Floats:
        """Turn the last axis from hours of the year into modelled hours."""
        rows = np.shape(hourly)[:-1]
        by_day = np.reshape(hourly, (*rows, len(self.modelled_day), 24))
        means = [by_day[..., self.modelled_day == day, :].mean(-2, dtype=float) for day in range(self.days)]
        return np.concatenate(means, axis=-1)


@cache
def mean_days() -> Timeline:
    """The mean day of each month."""
    return Timeline(np.repeat(np.arange(12), DAYS_IN_MONTH), cycle_h=24)
