"""Pit or borehole store: a cheap, slow store of heat, with the equations of `store`."""

from morphohub.energy.hub.model import Hub
from morphohub.energy.hub.technologies.store import build_store


def build(hub: Hub) -> None:
    build_store(hub, "seasonal_store", "heating", hub.settings.seasonal_store, seasonal=True)
