"""Turn what each stage gave into fields of the result."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, astuple, replace
from typing import Any

import numpy as np

from morphohub.common.arrays import Floats
from morphohub.common.errors import MorphohubError
from morphohub.design.evaluation.fields import energy_fields
from morphohub.design.evaluation.fields.fitness import fitness_of
from morphohub.design.results.document import INVALID_FITNESS, Result
from morphohub.design.results.site import BuildingResult, SurfaceResult, WeatherResult
from morphohub.design.results.system import (
    Autonomy,
    CarbonResult,
    Check,
    Cost,
    EconomicsResult,
    InsulationResult,
    PvResult,
    SolverResult,
    YearResult,
)
from morphohub.design.results.whole_life import WholeLifeResult
from morphohub.design.study.study import Study
from morphohub.energy.demand.loads import Demand
from morphohub.energy.hub import HubInput, Supply
from morphohub.energy.hub.carbon_target import reduction
from morphohub.energy.hub.economics import appraise
from morphohub.energy.hub.energy_use import baseline_use_by_carrier_kwh, use_by_carrier_kwh
from morphohub.energy.hub.ledger import Ledger
from morphohub.energy.hub.results import YearFigures
from morphohub.energy.hub.scenario import Scenario
from morphohub.energy.hub.timeline import every_hour
from morphohub.energy.solar.irradiance import Irradiance
from morphohub.energy.weather import Weather
from morphohub.geometry.attributes import YEAR
from morphohub.geometry.massing.model import Massing

_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


def surface_names(massing: Massing) -> list[str]:
    """Name each surface, as in `Tower roof`, `Tower wall SE` and `Tower wall SE 2`."""
    seen: Counter[str] = Counter()
    names = []
    for surface in massing.surfaces:
        facing = _COMPASS[round(surface.face.azimuth_deg / 45) % 8] if surface.face.tilt_deg > 1 else ""
        name = f"{massing.buildings[surface.building].name} {surface.kind} {facing}".rstrip()
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} {seen[name]}")
    return names


def site_fields(
    massing: Massing, weather: Weather, irradiance: Irradiance, supply: Supply | None, demand: Demand | None
) -> dict[str, Any]:
    buildings = [
        BuildingResult(
            name=building.name,
            uses=building.uses,
            storeys=len(building.storeys),
            floor_area_m2=round(building.floor_area_m2, 3),
            volume_m3=round(building.volume_m3, 3),
            demand_kwh=demand_kwh,
            year_built=building.storeys[0].attributes.get(YEAR.name),
        )
        for building, demand_kwh in zip(
            massing.buildings, _building_demands_kwh(massing, demand), strict=True
        )
    ]
    surfaces = [
        SurfaceResult(
            name=name,
            building=buildings[surface.building].name,
            kind=surface.kind,
            azimuth_deg=surface.face.azimuth_deg,
            tilt_deg=round(surface.face.tilt_deg, 3),
            area_m2=round(surface.area_m2, 3),
            irradiation_kwh_m2=round(irradiance.surface_kwh_m2[n], 2),
            **(pv_fields(supply, n) if supply else {}),
        )
        for n, (name, surface) in enumerate(zip(surface_names(massing), massing.surfaces, strict=True))
    ]
    return {
        "floor_area_m2": round(massing.floor_area_m2, 3),
        "buildings": buildings,
        "surfaces": surfaces,
        "weather": weather_result(weather),
    }


def floor_area_by_use_m2(massing: Massing) -> dict[str, float]:
    """Sum the storeys of each use, the largest use first."""
    storeys = [storey for building in massing.buildings for storey in building.storeys]
    areas_m2 = {use: round(sum(s.area_m2 for s in storeys if s.use == use), 3) for use in massing.uses}
    return dict(sorted(areas_m2.items(), key=lambda pair: -pair[1]))


def _building_demands_kwh(massing: Massing, demand: Demand | None) -> list[dict[str, float] | None]:
    # A meter does not tell how its demand divides among several buildings.
    if demand is None or (massing.buildings[1:] and not demand.buildings):
        return [None] * len(massing.buildings)
    names = demand.by_end_use_kw()
    return [
        {name: round(float(np.sum(loads_kw.get(name, 0), dtype=float)), 2) for name in names}
        for loads_kw in [building.loads_kw for building in demand.buildings] or [demand.loads_kw]
    ]


def pv_fields(supply: Supply, surface: int) -> dict[str, Any]:
    return {
        "pv_m2": round(supply.pv_m2[surface], 3),
        "pv_value_per_m2": round(supply.pv_value_per_m2[surface], 3) + 0.0,
    }


def weather_result(weather: Weather) -> WeatherResult:
    return WeatherResult(
        file=weather.source,
        place=weather.place,
        latitude_deg=weather.latitude_deg,
        longitude_deg=weather.longitude_deg,
    )


def demand_fields(hourly_kw: dict[str, Floats]) -> dict[str, Any]:
    return {
        "demand_kwh": {name: round(float(kw.sum()), 2) for name, kw in hourly_kw.items()},
        "peak_kw": {name: round(float(kw.max()), 3) for name, kw in hourly_kw.items()},
    }


def supply_fields(
    study: Study,
    inputs: HubInput,
    supply: Supply,
    demand_kwh: dict[str, float],
    life: WholeLifeResult | None = None,
) -> dict[str, Any]:
    """Give the fields of a sized system. `demand_kwh` is what it was planned for, by end use."""
    floor_area_m2 = inputs.floor_area_m2
    check, target = supply.check, supply.target
    assert target and supply.ledger and supply.baseline
    over_kg = (each.carbon_kg - each.target.limit_kg for each in (supply, check) if each and each.target)
    excess_kg = 0 if supply.target_met else max(0, *over_kg)
    profit = study.economics.rent_per_m2 * floor_area_m2 - supply.cost["total"]
    return {
        "status": "ok" if supply.target_met else "target_missed",
        "fitness": fitness_of(study, profit, life, floor_area_m2, excess_kg),
        "profit": profit,
        "whole_life": life,
        "objective": life and study.economics.objective,
        "sizes": supply.sizes,
        "cost": Cost(**supply.cost),
        "carbon": CarbonResult(
            **energy_fields.carbon_fields(study.hub, supply.ledger, target),
            price_per_t=supply.price_per_t,
            highest_target=supply.highest_target,
            credits_kg_m2=supply.credits_kg / floor_area_m2 if study.hub.credits.enabled else None,
        ),
        "energy_use_kwh_m2": energy_fields.energy_use_kwh_m2(
            use_by_carrier_kwh(supply), demand_kwh, floor_area_m2, supply
        ),
        "baseline": energy_fields.baseline_result(
            supply.baseline, supply.carbon_kg, floor_area_m2, check.baseline if check else None
        ),
        "pv": energy_fields.pv_result(study.hub, supply),
        "check": check
        and Check(
            cost=check.cost,
            accounts=Cost(**check.accounts),
            carbon_kg_m2=check.carbon_kg / floor_area_m2,
            reduction=reduction(check.carbon_kg, (check.target or target).reference_kg),
            unmet_kwh=check.unmet_kwh,
            unmet_hours=check.unmet_hours,
            rounds=check.rounds,
            baseline=energy_fields.baseline_result(check.baseline, check.carbon_kg, floor_area_m2)
            if check.baseline
            else None,
        ),
        "economics": EconomicsResult(**asdict(appraise(inputs, study.hub, supply))),
        "autonomy": _autonomy(supply.years, inputs.year_weights),
        "solver": SolverResult(
            status=supply.solver_status, gap=supply.gap, time=study.hub.time, days=supply.days
        ),
    }


def _autonomy(years: Sequence[YearFigures], weights: Sequence[float] = (1,)) -> Autonomy:
    mean = YearFigures(*np.dot(weights, [astuple(year) for year in years]))
    demand_kwh = mean.power_demand_kwh or 1
    return Autonomy(
        grid_integration=mean.import_kwh / demand_kwh,
        loss_of_load=mean.unserved_kwh / demand_kwh,
        unserved_kwh=mean.unserved_kwh,
        unserved_hours=mean.unserved_hours,
        fuel_l=mean.fuel_l,
    )


def insulation_results(supply: Supply, savings: dict[str, dict[str, float]]) -> list[InsulationResult]:
    return [
        InsulationResult(
            group=each.group,
            material=each.material,
            thickness_m=each.thickness_m,
            area_m2=round(each.area_m2, 3),
            wall_m2=round(each.wall_m2, 3),
            **{
                f"{method}_saving_kwh": round(kwh * each.saved_w_k, 2)
                for method, kwh in savings[each.group].items()
            },
        )
        for each in supply.insulation
    ]


def year_results(
    weathers: Sequence[Weather], demands_kw: Sequence[dict[str, Floats]], inputs: HubInput, supply: Supply
) -> list[YearResult]:
    return [
        YearResult(
            file=weathers[n].source,
            weight=inputs.year_weights[n],
            **demand_fields(demands_kw[n]),
            cost=year.cost,
            carbon_kg_m2=year.carbon_kg / inputs.floor_area_m2,
            autonomy=_autonomy([year]),
            first_year_system=_autonomy([supply.first_year_system[n]]) if supply.first_year_system else None,
        )
        for n, year in enumerate(supply.years)
    ]


def conventional_fields(
    study: Study,
    inputs: HubInput,
    baseline: Ledger,
    demand_kwh: dict[str, float],
    life: WholeLifeResult | None = None,
) -> dict[str, Any]:
    """Price a form as the consecutive method does: by the bills of a boiler and the grid, with no capital."""
    floor_area_m2, bills = (
        inputs.floor_area_m2,
        replace(baseline, rows=tuple(baseline.of("fuel", "electricity"))),
    )
    target = Scenario(inputs, study.hub, every_hour(inputs.year_weights), baseline=bills).target
    profit = study.economics.rent_per_m2 * floor_area_m2 - bills.cost["total"]
    electric_kwh = sum(
        kwh for name, kwh in demand_kwh.items() if energy_fields.carrier_of(name) == "electricity"
    )
    use_kwh = baseline_use_by_carrier_kwh(bills, electric_kwh)
    return {
        "fitness": fitness_of(study, profit, life, floor_area_m2),
        "profit": profit,
        "whole_life": life,
        "objective": life and study.economics.objective,
        "cost": Cost(**bills.cost),
        "carbon": CarbonResult(**energy_fields.carbon_fields(study.hub, bills, target), price_per_t=0),
        "energy_use_kwh_m2": energy_fields.energy_use_kwh_m2(use_kwh, demand_kwh, floor_area_m2),
        "baseline": energy_fields.baseline_result(bills, bills.carbon_kg, floor_area_m2),
        "pv": PvResult(kwp=0, yield_kwh=0),
    }


def invalid_result(study: Study, error: MorphohubError) -> Result:
    """Make the result of a design that cannot be built, which a search can still rank."""
    # A design that nearly keeps its limits ranks above one that is far off, and still below all valid ones.
    excess = getattr(error, "excess", None)
    share = 1 if excess is None else 0.5 + 0.5 * excess / (1 + excess)
    return Result(
        engine=study.demand.engine,
        currency=study.economics.currency,
        status="invalid",
        fitness=INVALID_FITNESS * share,
        warnings=[str(error)],
        **getattr(error, "measured", {}),
    )
