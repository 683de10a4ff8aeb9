"""One evaluation: massing, sun, demand, hub. Every way in comes through here."""

from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from functools import partial
from typing import Any

from morphohub.common.arrays import Floats
from morphohub.common.blas import one_blas_thread
from morphohub.common.cache import Cache, computed_once, key_of
from morphohub.common.cores import usable_cores
from morphohub.common.errors import InputError
from morphohub.common.progress import Clock, Progress, quiet
from morphohub.design.evaluation.evaluation import Evaluation
from morphohub.design.evaluation.fields import result_fields
from morphohub.design.evaluation.fields.envelopes_in_use import envelope_keys, envelope_warnings
from morphohub.design.evaluation.fields.indoors import comfort_of, daylight_result, daylight_violations
from morphohub.design.evaluation.fields.reading_account import distance_warnings, reading_result
from morphohub.design.evaluation.fields.urban_form import indicators_of
from morphohub.design.evaluation.fields.whole_life_fields import Fabric, fabric_of
from morphohub.design.evaluation.hub_input import Loads, loads_of
from morphohub.design.evaluation.hub_stages import HubStages
from morphohub.design.evaluation.insulation_savings import compare_methods, method_warnings
from morphohub.design.evaluation.planning_limits import check_limits, refuse_violations
from morphohub.design.evaluation.year import YearStages
from morphohub.design.inputs.geometry import gather_shapes
from morphohub.design.inputs.site_data import SiteData, read_site_data
from morphohub.design.inputs.weather import weather_warnings
from morphohub.design.results.document import Result
from morphohub.design.results.reading import ReadingResult
from morphohub.design.study.study import Study, check_has_country
from morphohub.design.study.unused_keys import idle_detail_warnings, idle_use_warnings
from morphohub.energy.daylight.autonomy import Daylight
from morphohub.energy.hub import Supply
from morphohub.energy.lifecycle.settings import WholeLifeSettings
from morphohub.geometry.massing.build import build_massing
from morphohub.geometry.massing.model import Massing

_massings: Cache[Massing] = Cache("massing", 8)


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
    """Evaluate one design as `evaluate` does, and keep what each stage gave."""
    return Stages(study, buildings, context, cache, progress).through_hub()


def evaluate_solar(
    study: Study,
    buildings: Any = None,
    context: Any = None,
    *,
    cache: bool = True,
    progress: Progress = quiet,
) -> Evaluation:
    """Trace the sun on each roof and wall, and stop there."""
    return Stages(study, buildings, context, cache, progress).through_solar()


class Stages(HubStages):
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
        clock = Clock(progress)
        with clock.stage("geometry", "Reading the geometry"):
            self._shapes = gather_shapes(study, buildings, context)
        is_given = buildings is not None or study.massing.buildings_file or study.neighbourhood
        study = study.for_uses({shape.use for shape in self._shapes.buildings} if is_given else ())
        with clock.stage("weather", "Reading the weather"):
            super().__init__(study, site_data or read_site_data(study, cache), clock, cache)
        self.weather = self._site_data.years[0]
        self._massing_options = study.site.model_dump(include={"north_deg", "ground_m"})
        self._massing_options |= study.massing.model_dump(include={"storey_height_m", "use"})
        self._massing_options["storey_heights_m"] = study.storey_heights_m
        self._massing_options["height_stated_for"] = study.uses_of_stated_height
        self._massing_options["has_scenery"] = bool(self._shapes.file)
        self._massing_options["north_deg"] += self._shapes.north_deg
        self._massing_key = key_of(self._shapes.key, self._massing_options)

    @one_blas_thread()
    def through_solar(self) -> Evaluation:
        irradiance, scale = self.years[0].irradiance, self._shapes.metres_per_unit
        others = (f"The sun is that of the first year, {self.weather.source}.",) * bool(self.years[1:])
        result = self._result(None, {}, others)
        return Evaluation(self.study, result, self.weather, self.massing, irradiance, metres_per_unit=scale)

    @one_blas_thread()
    def through_hub(self) -> Evaluation:
        limits = self.study.limits
        # A design that breaks a limit is refused before it is sized. Without one, daylight can wait.
        indoors = (
            self._indoor_fields() if limits.least_sda or limits.most_overheated_hours is not None else None
        )
        inputs, first = self.hub_input, self.years[0]
        with ThreadPoolExecutor(1) as beside_the_hub:
            savings = (
                beside_the_hub.submit(compare_methods, first, self._site_data.meter) if inputs.walls else None
            )
            # The copied context holds the events that cancel this evaluation.
            trace = partial(copy_context().run, lambda: self.daylight)
            daylight = beside_the_hub.submit(trace) if usable_cores() > 1 else None
            supply = self.supply
        if daylight:
            daylight.result()
        indoors = indoors or self._indoor_fields()
        insulation = savings and result_fields.insulation_results(supply, savings.result())
        of_method = tuple(method_warnings(self.study, self.loads.demands[0]))
        result = self._sized_result({"insulation": insulation} | indoors, of_method)
        stages = (
            self.weather,
            self.massing,
            first.irradiance,
            self.loads.demands[0],
            inputs,
            supply.in_first_year(),
        )
        return Evaluation(self.study, result, *stages, self._shapes.metres_per_unit, self.daylight)

    def conventional_result(self) -> Result:
        # The yearly figures are the bills alone, as in the paper. A whole life needs the plant too.
        life = self._whole_life(self.baseline, self.baseline)
        fields = self._indoor_fields() | self._demand_fields()
        fields |= result_fields.conventional_fields(
            self.study, self.hub_input, self.baseline, self._planned_demand_kwh(), life
        )
        return self._result(None, fields, self._demand_warnings())

    @computed_once
    def massing(self) -> Massing:
        with self._clock.stage("geometry", "Slicing the buildings"):
            massing = _massings.get(
                self._massing_key,
                lambda: build_massing(self._shapes.buildings, self._shapes.context, **self._massing_options),
                self._reuse,
            )
            check_limits(massing, self.study.limits)
        return massing

    @computed_once
    def years(self) -> list[YearStages]:
        return [
            YearStages(self.study, self.massing, self._massing_key, weather, self._clock, self._reuse)
            for weather in self._site_data.years
        ]

    @computed_once
    def daylight(self) -> Daylight | None:
        is_wanted = self.study.daylight.enabled or self.study.limits.least_sda
        return self.years[0].daylight if is_wanted else None

    def _indoor_fields(self) -> dict[str, Any]:
        """Give daylight and overheating, or refuse a design that breaks their limits before it is sized."""
        study, limits = self.study, self.study.limits
        check_has_country(study, self.weather)
        daylight = daylight_result(study, self.massing, self.daylight) if self.daylight else None
        broken = daylight_violations(daylight, limits.least_sda)
        if limits.most_overheated_hours is None:
            refuse_violations(broken, daylight=daylight)
        comfort = comfort_of(study, self.massing, self.loads.demands[0])
        if comfort is None and self._site_data.meter and limits.most_overheated_hours is not None:
            raise InputError(
                "limits.most_overheated_hours needs simulated demand, but demand.meter_file is set."
            )
        broken += comfort.violations(limits.most_overheated_hours) if comfort else []
        fields = {"daylight": daylight, "comfort": comfort and comfort.result}
        refuse_violations(broken, **fields)
        return fields

    def _loads(self) -> Loads:
        return loads_of(self.years, self._site_data)

    def _fabric(self, settings: WholeLifeSettings) -> Fabric:
        return fabric_of(self.years[0], settings)

    def _loads_key(self) -> str:
        return self.years[0].demand_key

    def _end_uses_kw(self, year: int) -> dict[str, Floats]:
        return self.loads.demands[year].by_end_use_kw()

    def _uses(self) -> Collection[str]:
        return self.massing.uses

    def _envelope_keys(self) -> Collection[str]:
        return envelope_keys(self.study, self.massing)

    def _engine(self) -> str:
        return "meter" if self._site_data.meter else self.study.demand.engine

    def _proves_optimum(self) -> bool:
        return self.study.demand.engine != "fast"

    def _demand_warnings(self) -> tuple[str, ...]:
        study, uses = self.study, self.massing.uses
        return (
            *idle_use_warnings(study, uses),
            *idle_detail_warnings(study, uses),
            *envelope_warnings(study, self.massing),
            *super()._demand_warnings(),
        )

    def _site_fields(self, supply: Supply | None, with_demand: bool) -> dict[str, Any]:
        demand = self.loads.demands[0] if with_demand else None
        site = result_fields.site_fields(self.massing, self.weather, self.years[0].irradiance, supply, demand)
        if self.study.place and with_demand:
            site["floor_area_by_use_m2"] = result_fields.floor_area_by_use_m2(self.massing)
        if with_demand and self.daylight:
            site["buildings"] = [
                building.model_copy(update={"sda_by_storey": [round(storey.sda, 3) for storey in storeys]})
                for building, storeys in zip(site["buildings"], self.daylight, strict=True)
            ]
        return site | {"indicators": indicators_of(self.study, self.massing), "reading": self._reading}

    @computed_once
    def _reading(self) -> ReadingResult:
        return reading_result(self.study, self._shapes, self.massing)

    def site_warnings(self) -> list[str]:
        of_weather = weather_warnings(self.study, *self._site_data.years)
        return [*of_weather, *distance_warnings(self._shapes, self.weather), *self._reading.notes]
