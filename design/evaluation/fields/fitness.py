"""The one number that a search maximises."""

from morphohub.design.results.document import LOWEST_VALID_FITNESS
from morphohub.design.results.whole_life import WholeLifeResult
from morphohub.design.study.study import Study
from morphohub.energy.hub.ledger import annuity_factor


def fitness_of(
    study: Study, profit: float, life: WholeLifeResult | None, floor_m2: float, excess_kg: float = 0
) -> float:
    """Give the study's objective, less the penalty on `excess_kg` a year above the carbon target."""
    economics, settings = study.economics, study.whole_life_in_use
    penalty = economics.carbon_penalty_per_kg * excess_kg
    if not (life and settings):
        return max(profit - penalty, LOWEST_VALID_FITNESS)
    annuity, carbon_kg_m2 = annuity_factor(life.interest, life.years), life.carbon_kg_m2.total
    if economics.objective == "whole_life_cost":
        fitness = -life.cost_per_m2.total - penalty / annuity / floor_m2
    elif economics.objective == "whole_life_carbon":
        # The penalty is money, so it counts as the carbon that this money could save.
        fitness = -carbon_kg_m2 - penalty * life.years / floor_m2 / (settings.reach_per_t / 1000)
    else:
        fitness = profit - penalty - annuity * life.carbon_price_per_t / 1000 * carbon_kg_m2 * floor_m2
    return max(fitness, LOWEST_VALID_FITNESS)
