"""An evaluation whose demand and sun come from hourly profiles, and not from geometry."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from morphohub.common.arrays import Floats
from morphohub.common.cache import key_of
from morphohub.common.errors import InputError
from morphohub.common.progress import Clock, Progress, quiet
from morphohub.design.evaluation.evaluation import Evaluation
from morphohub.design.evaluation.fields import result_fields
from morphohub.design.evaluation.hub_input import Loads, demand_of_carriers, loads_on_site
from morphohub.design.evaluation.hub_stages import HubStages
from morphohub.design.inputs.profiles import PROFILE_CARRIERS, read_profiles
from morphohub.design.inputs.site_data import read_site_data
from morphohub.design.inputs.weather import weather_warnings
from morphohub.design.results.site import SurfaceResult
from morphohub.design.study.study import Study
from morphohub.design.study.unused_keys import idle_share_warnings
from morphohub.energy.hub import Supply


def evaluate_profiles(
    study: Study,
    profiles: Path,
    surfaces: Path | None,
    floor_area_m2: float,
    progress: Progress = quiet,
    cache: bool = True,
) -> Evaluation:
    """Size the energy system for a year of profiles. Like a meter's, it repeats in each year of weather."""
    return ProfileStages(study, profiles, surfaces, floor_area_m2, progress, cache).through_hub()


class ProfileStages(HubStages):
    """The stages of an evaluation from profiles."""

    def __init__(
        self,
        study: Study,
        profiles: Path,
        surfaces: Path | None,
        floor_area_m2: float,
        progress: Progress,
        reuse: bool,
    ) -> None:
        if not (math.isfinite(floor_area_m2) and 1 <= floor_area_m2 <= 1e9):
            raise InputError(f"the floor area is {floor_area_m2:g} m², but should be from 1 to 1e9.")
        self._floor_area_m2, self._has_surfaces, clock = floor_area_m2, bool(surfaces), Clock(progress)
        self._shows_weather = bool(study.site.weather) or study.hub.needs_weather
        with clock.stage("weather", "Reading the weather"):
            site_data = read_site_data(study.with_keys({"demand.meter_file": None}), reuse)
        with clock.stage("demand", "Reading the profiles"):
            offset_h = site_data.years[0].utc_offset_h if self._shows_weather else None
            self._profiles = read_profiles(profiles, surfaces, study, offset_h)
        super().__init__(study, site_data, clock, reuse)

    def through_hub(self) -> Evaluation:
        result = self._sized_result({})
        return Evaluation(self.study, result, hub_input=self.hub_input, supply=self.supply.in_first_year())

    def _loads(self) -> Loads:
        profiles, years = self._profiles, len(self._site_data.years)
        return loads_on_site(
            self.study,
            self._site_data,
            [demand_of_carriers(profiles.demand_kw, profiles.warnings)] * years,
            with_weather=self.study.hub.needs_weather,
            irradiance_w_m2=np.tile(profiles.irradiance_w_m2, years),
            pv_area_m2=profiles.areas_m2,
            floor_area_m2=self._floor_area_m2,
        )

    def _loads_key(self) -> str:
        return key_of(self._profiles.key, self._floor_area_m2)

    def _end_uses_kw(self, year: int) -> dict[str, Floats]:
        demand_kw = self.hub_input.only_year(year).demand_kw
        return {carrier: demand_kw[carrier] for carrier in PROFILE_CARRIERS}

    def _engine(self) -> None:
        return None

    def _proves_optimum(self) -> bool:
        return True

    def _site_fields(self, supply: Supply | None, with_demand: bool) -> dict[str, Any]:
        profiles = self._profiles
        surfaces = [
            SurfaceResult(
                name=name,
                area_m2=profiles.areas_m2[n],
                irradiation_kwh_m2=round(profiles.irradiance_w_m2[n].sum() / 1000, 2),
                **(result_fields.pv_fields(supply, n) if supply else {}),
            )
            for n, name in enumerate(profiles.surface_names)
        ]
        weather = result_fields.weather_result(self._site_data.years[0]) if self._shows_weather else None
        return {"floor_area_m2": self._floor_area_m2, "surfaces": surfaces, "weather": weather}

    def site_warnings(self) -> list[str]:
        years = self._site_data.years
        warnings = [] if self._has_surfaces else ["No --surfaces file was given, so there is no PV."]
        if self.study.hub.needs_weather:
            warnings += weather_warnings(self.study, *years)
        if years[1:]:
            warnings.append(
                f"The profiles' demand and sun repeat in each of the {len(years)} years; "
                "only plant that follows the weather sees them differ."
            )
        if self.study.demand.meter_file:
            warnings.append("The profiles give the demand, so demand.meter_file has no effect.")
        return warnings + idle_share_warnings(self.study)
