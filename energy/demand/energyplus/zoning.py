"""Choose the zones to simulate: storeys that are built alike and see alike become one, with a multiplier."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from morphohub.common.arrays import Floats
from morphohub.energy.demand.facades import samples_on_walls
from morphohub.energy.demand.thermal.model import Zone
from morphohub.energy.solar.irradiance import Irradiance
from morphohub.geometry.massing.grouping import same_plan
from morphohub.geometry.massing.model import BoundaryCondition, Storey


@dataclass(frozen=True, eq=False)
class ZoneGroup:
    """One EnergyPlus zone, which stands for one or more zones of the thermal model."""

    members: Sequence[Zone]
    storey: Storey
    """The storey that is simulated in their place: the lowest one, raised to where the sun is their mean."""
    name: str

    @property
    def typical(self) -> Zone:
        return self.members[0]

    @property
    def multiplier(self) -> int:
        return len(self.members)


def ungrouped_zones(zones: Sequence[Zone]) -> list[ZoneGroup]:
    return [ZoneGroup([zone], zone.storey, f"storey{n}") for n, zone in enumerate(zones, 1)]


def grouped_zones(zones: Sequence[Zone], irradiance: Irradiance, sun_ratio: float) -> list[ZoneGroup]:
    """The brightest storey of a zone gets at most `sun_ratio` times the sun of the darkest."""
    storeys = [zone.storey for zone in zones]
    sun_kwh_m2 = _sun_on_walls_kwh_m2(storeys, irradiance)
    groups: list[list[int]] = []
    for n, zone in enumerate(zones):
        sun = sun_kwh_m2[groups[-1][0] : n + 1] if groups else sun_kwh_m2
        if groups and _built_alike(zones[n - 1], zone) and sun.max() <= sun_ratio * sun.min():
            groups[-1].append(n)
        else:
            groups.append([n])
    grouped = []
    for group in groups:
        members, first = [storeys[n] for n in group], group[0]
        name = f"storey{first + 1}" + (f"to{group[-1] + 1}" if len(group) > 1 else "")
        typical = replace(members[0], bottom_m=_level_of_mean_sun_m(members, sun_kwh_m2[group]))
        grouped.append(ZoneGroup([zones[n] for n in group], typical, name))
    return grouped


def _level_of_mean_sun_m(storeys: Sequence[Storey], sun_kwh_m2: Floats) -> float:
    """Interpolate the floor level that gets the mean sun. The nearest real one can be 7% off in cooling."""
    # The slight slope settles storeys that all see the same on their middle.
    rising_kwh_m2 = np.maximum.accumulate(sun_kwh_m2) + np.arange(len(storeys))
    levels_m = [storey.bottom_m for storey in storeys]
    return levels_m[0] + round(
        float(np.interp(rising_kwh_m2.mean(), rising_kwh_m2, levels_m)) - levels_m[0], 1
    )


def _sun_on_walls_kwh_m2(storeys: Sequence[Storey], irradiance: Irradiance) -> Floats:
    walls = [(storey, wall) for storey in storeys for wall in storey.walls]
    level = [n for n, storey in enumerate(storeys) for _ in storey.walls]
    lengths_m = np.array([wall.length_m for _, wall in walls])
    wall_kwh_m2 = samples_on_walls(walls, irradiance.samples) @ irradiance.sample_kwh_m2
    return np.bincount(level, wall_kwh_m2 * lengths_m) / np.bincount(level, lengths_m)


def _built_alike(a: Zone, b: Zone) -> bool:
    def layout(zone: Zone) -> object:
        storey = zone.storey
        walls = Counter((round(w.line.length_m, 2), w.boundary, w.construction) for w in zone.walls)
        slabs = {slab.construction for slab in (*zone.floors, *zone.ceilings)}
        fabric = walls, slabs, zone.window, zone.infiltration_m3_h_m2, zone.use.heat_recovery
        return storey.use, storey.glazing, round(storey.height_m, 3), fabric

    exposed = any(
        slab.boundary in (BoundaryCondition.AIR, BoundaryCondition.GROUND)
        for zone in (a, b)
        for slab in (*zone.floors, *zone.ceilings)
    )
    return not exposed and layout(a) == layout(b) and same_plan(a.storey.plan, b.storey.plan)
