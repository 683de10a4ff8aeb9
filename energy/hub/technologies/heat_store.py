"""Hot-water tank: a store of heat, with the equations of `store`."""

from morphohub.energy.hub.model import Hub
from morphohub.energy.hub.technologies.store import build_store


def build(hub: Hub) -> None:
    build_store(hub, "heat_store", "heating", hub.settings.heat_store)
