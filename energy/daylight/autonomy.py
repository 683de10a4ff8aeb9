"""Daylight autonomy: how often each point of a floor has enough daylight.

This is the geometric part of IES LM-83 (2012). Rooms are open plans, and no blinds are drawn.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from morphohub.common.arrays import Floats
from morphohub.common.compiled import compiled
from morphohub.common.cores import map_in_threads, usable_cores
from morphohub.energy.daylight.hours import SAMPLED_HOURS, WorkingHours, working_hours
from morphohub.energy.daylight.outlook import Outlook, Surroundings
from morphohub.energy.daylight.radiosity import sensor_response
from morphohub.energy.daylight.room import Room, layout_of, room_of
from morphohub.energy.daylight.sightlines import sightlines
from morphohub.energy.daylight.windows import Beams, Paths, beams_of, paths_to_sensors, paths_to_surfaces
from morphohub.energy.demand.thermal.model import ThermalModel, Zone
from morphohub.energy.solar.irradiance import Irradiance
from morphohub.energy.solar.sky import PATCHES
from morphohub.energy.weather import Weather

ENOUGH_LX = 300
ENOUGH_OF_THE_HOURS = 0.5
STOREYS_AT_ONCE = 16
"""This bounds the memory that a tower takes."""


@dataclass(frozen=True, eq=False)
class StoreyDaylight:
    sensors: Floats
    """In plan. Each stands for an equal share of the floor."""
    autonomy: Floats
    """The share of the working hours in which each sensor has `ENOUGH_LX`."""

    @property
    def sda(self) -> float:
        return float(np.mean(self.autonomy >= ENOUGH_OF_THE_HOURS))


Daylight = tuple[tuple[StoreyDaylight, ...], ...]
"""By building, and by storey from the lowest up."""


def daylight_of(model: ThermalModel, irradiance: Irradiance, weather: Weather) -> Daylight:
    hours = working_hours(weather, irradiance.sky)
    surroundings = Surroundings(model.massing.triangles, irradiance, hours)
    beams = beams_of(irradiance.sky.fine_suns.directions[hours.suns].astype(float))
    alike: dict[object, list[Zone]] = defaultdict(list)
    for zone in model.zones:
        alike[layout_of(zone)].append(zone)

    def light(zones: list[Zone]) -> list[StoreyDaylight]:
        room = room_of(zones[0])
        return [StoreyDaylight(room.sensors, a) for a in _autonomy(room, zones, surroundings, beams, hours)]

    storeys = chain.from_iterable(map_in_threads(light, list(alike.values()), usable_cores()))
    found = dict(zip(chain.from_iterable(alike.values()), storeys, strict=True))
    return tuple(tuple(found[zone] for zone in building.zones) for building in model.buildings)


def _autonomy(
    room: Room, zones: list[Zone], surroundings: Surroundings, beams: Beams, hours: WorkingHours
) -> Iterator[Floats]:
    """Yield the autonomy of each sensor, for each of the zones that make one room."""
    if not (len(hours.suns) and (room.bays.head_m > room.bays.sill_m).any()):
        yield from np.zeros((len(zones), len(room.sensors)))
        return
    from_sensors, from_bays = (sightlines(points, room.walls) for points in (room.sensors, room.bays.middle))
    direct, first_bounce = (
        paths_to_sensors(room, from_sensors, beams),
        paths_to_surfaces(room, from_bays, beams),
    )
    response = sensor_response(room, from_sensors, from_bays)
    for first in range(0, len(zones), STOREYS_AT_ONCE):
        some = zones[first : first + STOREYS_AT_ONCE]
        outlook = surroundings.outlook(room.bays, np.array([zone.storey.bottom_m for zone in some]))
        for n, zone in enumerate(some):
            coefficients = _gather(direct, outlook.open_to[n], len(room.sensors))
            coefficients += response @ _gather(first_bounce, outlook.open_to[n], response.shape[1])
            enough = (
                _illuminance_lx(coefficients, outlook, n, hours)
                >= ENOUGH_LX / zone.window.visible_transmittance
            )
            yield np.count_nonzero(enough, axis=1) / SAMPLED_HOURS


def _illuminance_lx(coefficients: Floats, outlook: Outlook, storey: int, hours: WorkingHours) -> Floats:
    """By sensor and hour, behind glass that passes all light head-on."""
    lux: Floats = coefficients[:, :PATCHES] @ hours.patch_lx
    lux += coefficients[:, PATCHES + hours.sun_of_hour] * hours.direct_normal_lx
    lux += coefficients[:, outlook.open_to.shape[2] :] @ outlook.surroundings_lx[storey]
    return lux


@compiled
def _gather(paths: Paths, open_to: Floats, receivers: int) -> Floats:
    """Sum the daylight coefficients of each receiver: for each source, then each bay's surroundings."""
    bays, sources = open_to.shape
    coefficients = np.zeros((receivers, sources + bays), np.float32)
    for row in range(len(paths.weight)):
        receiver, bay, source = paths.receiver[row], paths.bay[row], paths.source[row]
        from_source = paths.weight[row] * open_to[bay, source]
        coefficients[receiver, source] += from_source
        # What hides the sky or the ground is seen in its place.
        if source < PATCHES or source == sources - 1:
            coefficients[receiver, sources + bay] += paths.weight[row] - from_source
    return coefficients
