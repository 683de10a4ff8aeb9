"""Carbon credits, bought at a price and taken off the carbon.

credits <= most_share x reference x floor area
"""

from morphohub.energy.hub.model import Hub


def build(hub: Hub) -> None:
    offer = hub.settings.credits
    credits_kg = hub.variable("bought_kg", most=offer.most_share * hub.case.reference_carbon_kg)
    hub.totals["credits"].append(offer.price_per_t / 1000 * credits_kg)
    hub.totals["credits_kg"].append(credits_kg)
    hub.totals["carbon_kg"].append(-credits_kg)
