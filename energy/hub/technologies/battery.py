"""Battery: a store of electricity, with the equations of `store`."""

from morphohub.energy.hub.model import Hub
from morphohub.energy.hub.technologies.store import build_store


def build(hub: Hub) -> None:
    build_store(hub, "battery", "electricity", hub.settings.battery)
