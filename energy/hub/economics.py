"""What a client asks of a system: what it costs to build, and when it has paid for itself."""

from dataclasses import dataclass

from morphohub.energy.hub.case import annuity_factor
from morphohub.energy.hub.conventional import conventional_bills
from morphohub.energy.hub.settings import HubSettings, PlantSettings
from morphohub.energy.hub.values import HubInput, Supply


@dataclass(frozen=True)
class Appraisal:
    """Comparisons are with a gas boiler, a chiller and the grid, sized for the year's peaks."""

    investment: float
    extra_investment: float
    yearly_saving: float
    """On fuel, electricity and maintenance, with sales."""
    net_present_value: float
    """Over `hub.years`, with each plant's capital spread over its own life, so replacements are counted."""
    levelised_cost_per_kwh: float
    """The yearly cost over all demand: heat, cooling and electricity."""
    payback_years: float | None
    """Extra investment over yearly saving, undiscounted; None if there is no saving."""


def appraise(inputs: HubInput, settings: HubSettings, supply: Supply) -> Appraisal:
    def plant(size_name: str) -> PlantSettings:
        found: PlantSettings = getattr(settings, size_name.rpartition("_")[0])
        return found

    investment = sum(plant(name).capital * size for name, size in supply.sizes.items())
    plain = ((settings.boiler, inputs.heating_kw), (settings.chiller, inputs.cooling_kw))
    bills = conventional_bills(inputs, settings)
    plain_running = bills.fuel + bills.electricity + sum(p.maintenance * float(kw.sum()) for p, kw in plain)
    plain_capital = [
        (p.capital * float(kw.max()), annuity_factor(settings.interest, p.life_years)) for p, kw in plain
    ]
    extra = investment - sum(capital for capital, _ in plain_capital)
    saving = plain_running - (supply.cost["total"] - supply.cost["capital"])
    yearly_gain = (
        plain_running + sum(capital * share for capital, share in plain_capital) - supply.cost["total"]
    )
    demand_kwh = float(inputs.heating_kw.sum() + inputs.cooling_kw.sum() + inputs.electricity_kw.sum())
    return Appraisal(
        investment=investment,
        extra_investment=extra,
        yearly_saving=saving,
        net_present_value=yearly_gain / annuity_factor(settings.interest, settings.years),
        levelised_cost_per_kwh=supply.cost["total"] / demand_kwh if demand_kwh else 0.0,
        payback_years=max(extra, 0) / saving if saving > 0.01 else None,
    )
