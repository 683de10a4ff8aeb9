"""The fields of a result that tell its energy use, its carbon and its baseline."""

from collections.abc import Mapping
from typing import Any

from morphohub.design.results.system import BaselineResult, PvResult
from morphohub.energy.demand.end_uses import END_USES
from morphohub.energy.hub import HubSettings, Supply
from morphohub.energy.hub.carbon_target import CarbonTarget, reduction
from morphohub.energy.hub.energy_use import OTHER, baseline_use_kwh, yearly_kwh
from morphohub.energy.hub.inputs import CARRIERS
from morphohub.energy.hub.ledger import Ledger


def carrier_of(end_use: str) -> str:
    """Name the hub's carrier that serves an end use. The end uses of profiles are the carriers themselves."""
    carrier = END_USES.get(end_use, end_use)
    return "heating" if carrier == "heat" else carrier


def energy_use_kwh_m2(
    use_kwh: Mapping[str, float],
    demand_kwh: Mapping[str, float],
    floor_area_m2: float,
    supply: Supply | None = None,
) -> dict[str, float]:
    """Divide each carrier's energy use among its end uses, in proportion to their yearly demand."""
    by_end_use = dict.fromkeys(demand_kwh, 0.0)
    for carrier in CARRIERS:
        first, *others = (name for name in demand_kwh if carrier_of(name) == carrier)
        # What insulation saves comes off the first end use, which is that of the rooms.
        served_kwh = (
            yearly_kwh(supply, f"{carrier}_kw") if supply else sum(demand_kwh[n] for n in (first, *others))
        )
        shares = {name: demand_kwh[name] / served_kwh if served_kwh else 0 for name in others}
        for name, share in (shares | {first: max(1 - sum(shares.values()), 0)}).items():
            by_end_use[name] = share * use_kwh[carrier]
    if use_kwh.get(OTHER, 0) > 1e-6 * floor_area_m2:
        by_end_use[OTHER] = use_kwh[OTHER]
    per_m2 = {name: round(kwh / floor_area_m2, 9) for name, kwh in by_end_use.items()}
    return per_m2 | {"total": sum(per_m2.values())}


def carbon_fields(settings: HubSettings, ledger: Ledger, target: CarbonTarget) -> dict[str, Any]:
    """Give a system's carbon, its parts, and what it is measured from."""
    floor_m2 = target.floor_area_m2
    held = settings.reference == "baseline" and settings.baseline_carbon_kg_m2 is not None
    return {
        "kg_m2": ledger.carbon_kg / floor_m2,
        "reduction": reduction(ledger.carbon_kg, target.reference_kg),
        "target": reduction(target.limit_kg, target.reference_kg) if target.target is None else target.target,
        "gross_kg_m2": ledger.carbon_of("fuel", "electricity") / floor_m2,
        "export_credit_kg_m2": -ledger.carbon_of("sales") / floor_m2 + 0.0,
        "embodied_kg_m2": ledger.carbon_of("capital") / floor_m2 if settings.embodied else None,
        "reference": "held_baseline" if held else settings.reference,
        "reference_kg_m2": target.reference_kg / floor_m2,
        "cap_kg_m2": settings.most_carbon_kg_m2,
    }


def baseline_result(
    baseline: Ledger, carbon_kg: float, floor_area_m2: float, dispatched: Ledger | None = None
) -> BaselineResult:
    """Set a baseline beside a system that emits `carbon_kg` in the same hours.

    `dispatched` is the baseline over the hours that the system's energy use is from, if those are others.
    """
    return BaselineResult(
        cost=baseline.cost["total"],
        carbon_kg_m2=baseline.carbon_kg / floor_area_m2,
        energy_use_kwh_m2=baseline_use_kwh(dispatched or baseline) / floor_area_m2,
        reduction=reduction(carbon_kg, baseline.carbon_kg),
    )


def pv_result(settings: HubSettings, supply: Supply) -> PvResult:
    # Modules are rated under 1 kW/m² of sun.
    return PvResult(kwp=supply.sizes["pv_m2"] * settings.pv.efficiency, yield_kwh=yearly_kwh(supply, "pv_kw"))
