"""What a client asks of a system: what it costs to build, and when it has paid for itself."""

from dataclasses import dataclass

from morphohub.energy.hub.case import annuity_factor
from morphohub.energy.hub.conventional import conventional_bills
from morphohub.energy.hub.settings import HubSettings
from morphohub.energy.hub.values import HubInput, Supply


@dataclass(frozen=True)
class Appraisal:
    """Comparisons are with a gas boiler, a chiller and the grid, sized for the year's peaks."""

    investment: float
    present_cost: float
    """All costs less sales over `hub.years`, discounted; not a comparison."""
    present_cost_per_m2: float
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
    plain = ((settings.boiler, inputs.heating_kw), (settings.chiller, inputs.cooling_kw))
    bills = conventional_bills(inputs, settings)
    plain_running = (
        bills.fuel
        + bills.electricity
        + sum(p.maintenance * inputs.yearly(kw) + p.upkeep * float(kw.max()) for p, kw in plain)
    )
    plain_capital = [
        (p.capital * float(kw.max()) + p.fixed_cost, annuity_factor(settings.real_interest, p.life_years))
        for p, kw in plain
        if kw.any()
    ]
    # The comparison runs on every hour, so it is set against the system's own run where there is one.
    cost = supply.check.cost if supply.check else supply.cost["total"]
    extra = supply.investment - sum(capital for capital, _ in plain_capital)
    saving = plain_running - (cost - supply.cost["capital"])
    yearly_gain = plain_running + sum(capital * share for capital, share in plain_capital) - cost
    demand_kwh = inputs.yearly(sum(inputs.demand_kw.values()))
    annuity = annuity_factor(settings.real_interest, settings.years)
    return Appraisal(
        present_cost=cost / annuity,
        present_cost_per_m2=cost / annuity / inputs.floor_area_m2,
        investment=supply.investment,
        extra_investment=extra,
        yearly_saving=saving,
        net_present_value=yearly_gain / annuity,
        levelised_cost_per_kwh=cost / demand_kwh if demand_kwh else 0.0,
        payback_years=max(extra, 0) / saving if saving > 0.01 else None,
    )
