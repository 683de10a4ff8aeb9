"""The prices that a result rests on: of plant that is built, of energy that is traded, and the rent."""

from collections.abc import Collection, Iterator

from pydantic import BaseModel

from morphohub.design.results.document import Result
from morphohub.design.study.currencies import currency_warnings, inherits_other_currency, price_keys
from morphohub.design.study.study import Study
from morphohub.energy.hub import Supply

NOISE = 0.005
"""A size, a flow or a yearly sum below this is the solver's noise. Assumed."""


def price_warnings(study: Study, result: Result, supply: Supply | None, tariff: Collection[str]) -> list[str]:
    """Warn of prices in another currency that the result rests on. `tariff` names those read from a file."""
    if not inherits_other_currency(study):
        return []
    return currency_warnings(study, _prices_in_use(study, result, supply, tariff))


def _prices_in_use(
    study: Study, result: Result, supply: Supply | None, tariff: Collection[str]
) -> Iterator[str]:
    if not (cost := result.cost):
        return
    if study.economics.rent_per_m2:
        yield "economics.rent_per_m2"
    if result.status == "target_missed":
        yield "economics.carbon_penalty_per_kg"
    for name in price_keys(study.hub.grid, "hub.grid"):
        price = name.rpartition(".")[2]
        if (
            price not in tariff
            and abs(cost.sales if price == "feed_in_per_kwh" else cost.electricity) > NOISE
        ):
            yield name
    # A table of the hub is in use if a size, a fuel or an account of the result bears its name.
    amounts = dict(cost) | {key.rpartition("_")[0]: size for key, size in (result.sizes or {}).items()}
    if supply:
        for carrier, flows in supply.balances.items():
            amounts[carrier] = max((supply.dispatch[flow].max() for flow in flows), default=0)
    else:
        amounts["gas"] = cost.fuel
    for name, table in study.hub:
        if isinstance(table, BaseModel) and amounts.get(name, 0) > NOISE:
            yield from price_keys(table, f"hub.{name}")
    for material in dict.fromkeys(walls.material for walls in result.insulation or ()):
        if material:
            yield from price_keys(
                study.hub.insulation.materials[material], f"hub.insulation.materials.{material}"
            )
