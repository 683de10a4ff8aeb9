"""One evaluation: massing, sun, demand, hub. Every way in comes through here."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from morphohub.design import summary
from morphohub.design.cache import Cache, key_of
from morphohub.design.calibrations import calibrations_of, typical_envelope
from morphohub.design.climate import sky_of, weather_warnings
from morphohub.design.limits import check_limits
from morphohub.design.result import Result
from morphohub.design.schema import Limits
from morphohub.design.shapes import gather_shapes
from morphohub.design.site_data import SiteData, read_site_data
from morphohub.design.study import Study
from morphohub.energy.calendar import HOURS
from morphohub.energy.demand.facades import pv_room_m2
from morphohub.energy.demand.loads import Demand
from morphohub.energy.hub import HubInput, Supply, solve_hub
from morphohub.energy.hub.conventional import conventional_bills
from morphohub.energy.hub.values import Outdoors
from morphohub.energy.solar.irradiance import Irradiance, trace_irradiance
from morphohub.energy.weather import Weather
from morphohub.geometry.assembly import build_massing
from morphohub.geometry.bodies import Shape
from morphohub.geometry.footprints import extrude
from morphohub.geometry.massing import Massing
from morphohub.geometry.network import network_length_m

Progress = Callable[[str, float | None], None]
"""Called with what is being done, and the share of it that is done, if that is known."""

_massings: Cache[Massing] = Cache("massing", 8)
_irradiances: Cache[Irradiance] = Cache("solar", 4)
_simulated_demands: Cache[Demand] = Cache("demand", 8, on_disk=True)
_estimated_demands: Cache[Demand] = Cache("estimate", 8)
_supplies: Cache[Supply] = Cache("hub", 8)


def quiet(task: str, share: float | None) -> None:
    """Shows no progress."""


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A result with the hourly series and the geometry behind it. Stages that did not run are None."""

    study: Study
    result: Result
    weather: Weather | None = None
    massing: Massing | None = None
    irradiance: Irradiance | None = None
    demand: Demand | None = None
    hub_input: HubInput | None = None
    supply: Supply | None = None
    metres_per_unit: float = 1


def evaluate(study: Study, buildings: Any = None, context: Any = None, *, cache: bool = True) -> Result:
    """Size the energy system of one design.

    `buildings` and `context` are COMPAS boxes, meshes or polyhedra, or their JSON, and replace the study's.
    Raises `InputError` for bad input, and its subclass `InvalidDesignError` for what cannot be built.
    """
    return evaluate_in_full(study, buildings, context, cache=cache).result


def evaluate_in_full(
    study: Study,
    buildings: Any = None,
    context: Any = None,
    *,
    cache: bool = True,
    progress: Progress = quiet,
) -> Evaluation:
    """As `evaluate`, with what each stage gave."""
    return Stages(study, buildings, context, cache, progress).through_hub()


def evaluate_solar(
    study: Study,
    buildings: Any = None,
    context: Any = None,
    *,
    cache: bool = True,
    progress: Progress = quiet,
) -> Evaluation:
    """The sun on each roof and wall, and no more."""
    return Stages(study, buildings, context, cache, progress).through_solar()


def warm_up(study: Study, calibrate: bool) -> None:
    """Load and compile what a study's first evaluation would wait for, and calibrate the fast engine."""
    uses = dict.fromkeys(entry.use or study.massing.use for entry in (*study.buildings, *study.cells))
    sheds = [
        Shape(extrude([(n * 20, 0), (n * 20 + 9, 0), (n * 20, 9)], [], 0, 4, ""), "", use=use)
        for n, use in enumerate(uses or [study.massing.use])
    ]
    unlimited = study.model_copy(update={"limits": Limits()})
    # The study's own hub may take long, or have no system for a shed.
    unlimited = unlimited.model_copy(update={"hub": Study.from_preset().hub})
    stages = Stages(unlimited.with_keys({"site.ground_m": None, "demand.engine": "fast"}), sheds, [])
    if calibrate:
        stages.through_hub()
    else:
        flat_kw, roof_w_m2 = np.ones(HOURS), stages.irradiance.surface_w_m2[:1]
        shed = HubInput(flat_kw, flat_kw, flat_kw, roof_w_m2, np.array([100.0]), 400)
        solve_hub(shed, unlimited.hub, prove=False)


class Stages:
    """The stages of one design. Each runs when first needed, unless its inputs have been seen before."""

    def __init__(
        self,
        study: Study,
        buildings: Any,
        context: Any,
        cache: bool = True,
        progress: Progress = quiet,
        site_data: SiteData | None = None,
    ) -> None:
        self.study, self._reuse, self._progress = study, cache, progress
        self._timings_s: dict[str, float] = {}
        self._started_s = time.perf_counter()
        with self._stage("geometry", "Reading the geometry"):
            self._shapes = gather_shapes(study, buildings, context)
        with self._stage("weather", "Reading the weather"):
            self._site_data = site_data or read_site_data(study, cache)
        self.weather = self._site_data.weather
        self._massing_options = study.site.model_dump(include={"north_deg", "ground_m"})
        self._massing_options |= study.massing.model_dump(include={"storey_height_m", "use"})
        self._massing_options["north_deg"] += self._shapes.north_deg
        self._massing_key = key_of(self._shapes.key, self._massing_options)
        self._solar_key = key_of(self._massing_key, self.weather.key, study.site.reflectance)
        run = study.demand
        method = (
            run.shortcuts
            if run.engine == "energyplus"
            else (study.preset, run.calibration, run.calibrated_uses)
        )
        self._demand_key = key_of(self._solar_key, study.demand_settings, method)

    def through_solar(self) -> Evaluation:
        result = self._result(summary.site_fields(self.massing, self.weather, self.irradiance, None), ())
        return Evaluation(
            self.study,
            result,
            self.weather,
            self.massing,
            self.irradiance,
            metres_per_unit=self._shapes.metres_per_unit,
        )

    def through_hub(self) -> Evaluation:
        fields = summary.site_fields(self.massing, self.weather, self.irradiance, self.supply)
        fields |= summary.demand_fields(self.demand.by_end_use_kw())
        fields |= summary.supply_fields(self.study, self.hub_input, self.supply)
        result = self._result(
            fields | {"engine": self.study.demand.engine}, self.demand.warnings + self.supply.warnings
        )
        stages = self.weather, self.massing, self.irradiance, self.demand, self.hub_input, self.supply
        return Evaluation(self.study, result, *stages, self._shapes.metres_per_unit)

    def conventional_result(self) -> Result:
        fields = summary.site_fields(self.massing, self.weather, self.irradiance, None)
        fields |= summary.demand_fields(self.demand.by_end_use_kw())
        bills = conventional_bills(self.hub_input, self.study.hub)
        fields |= summary.conventional_fields(self.study, bills, self.massing.floor_area_m2)
        return self._result(fields | {"engine": self.study.demand.engine}, self.demand.warnings)

    @cached_property
    def massing(self) -> Massing:
        with self._stage("geometry", "Slicing the buildings"):
            massing = _massings.get(
                self._massing_key,
                lambda: build_massing(self._shapes.buildings, self._shapes.context, **self._massing_options),
                self._reuse,
            )
            check_limits(massing, self.study.limits)
        return massing

    @cached_property
    def irradiance(self) -> Irradiance:
        massing, reflectance = self.massing, self.study.site.reflectance
        with self._stage("solar", "Tracing the sun"):
            return _irradiances.get(
                self._solar_key,
                lambda: trace_irradiance(massing, sky_of(self.weather, self._reuse), reflectance),
                self._reuse,
            )

    @cached_property
    def demand(self) -> Demand:
        return self._estimated_demand() if self.study.demand.engine == "fast" else self._simulated_demand()

    def _estimated_demand(self) -> Demand:
        from morphohub.energy.demand.fast.engine import estimate_demand

        study, inputs = self.study, (self.massing, self.irradiance, self.weather, self.study.demand_settings)
        with self._stage("calibration", "Estimating the demand"):
            uses = sorted({storey.use for building in self.massing.buildings for storey in building.storeys})
            fits = calibrations_of(study, self.weather, uses, self._progress)
        with self._stage("demand", "Estimating the demand"):
            return _estimated_demands.get(
                self._demand_key,
                lambda: estimate_demand(
                    *inputs, fits, typical_envelope(study.preset), study.demand.calibration
                ),
                self._reuse,
            )

    def _simulated_demand(self) -> Demand:
        from morphohub.energy.demand.energyplus.simulation import simulate_demand

        inputs = self.massing, self.irradiance, self.weather, self.study.demand_settings
        with self._stage("demand", task := "Running EnergyPlus"):
            return _simulated_demands.get(
                self._demand_key,
                lambda: simulate_demand(
                    *inputs,
                    shortcuts=self.study.demand.shortcuts,
                    time_limit_s=self.study.demand.time_limit_s,
                    on_progress=lambda share: self._progress(task, share),
                ),
                self._reuse,
            )

    @cached_property
    def hub_input(self) -> HubInput:
        return HubInput(
            heating_kw=self.demand.heating_kw + self.demand.hot_water_kw,
            cooling_kw=self.demand.cooling_kw,
            electricity_kw=self.demand.lighting_kw + self.demand.equipment_kw,
            irradiance_w_m2=self.irradiance.surface_w_m2,
            pv_area_m2=pv_room_m2(self.massing, self.irradiance.samples, self.study.glazing),
            floor_area_m2=self.massing.floor_area_m2,
            outdoors=Outdoors.of(self.weather),
            tariff=self._site_data.tariff,
            network_m=network_length_m(self.massing) if self.study.hub.network.enabled else None,
        )

    @cached_property
    def supply(self) -> Supply:
        inputs, settings, prove = self.hub_input, self.study.hub, self.study.demand.engine != "fast"
        with self._stage("hub", "Sizing the energy system"):
            return _supplies.get(
                key_of(self._demand_key, settings, self._site_data.key),
                lambda: solve_hub(inputs, settings, prove=prove, progress=self._progress),
                self._reuse,
            )

    @contextmanager
    def _stage(self, name: str, task: str) -> Iterator[None]:
        self._progress(task, None)
        started_s = time.perf_counter()
        yield
        self._timings_s[name] = self._timings_s.get(name, 0) + time.perf_counter() - started_s

    def _result(self, fields: dict[str, Any], warnings: tuple[str, ...]) -> Result:
        timings_s = self._timings_s | {"total": time.perf_counter() - self._started_s}
        return Result(
            currency=self.study.economics.currency,
            warnings=[
                *weather_warnings(self.study, self.weather),
                *self._shapes.warnings,
                *self.massing.warnings,
                *warnings,
            ],
            timings_s={name: round(seconds, 4) for name, seconds in timings_s.items()},
            **fields,
        )
