"""One file per technology. Each has a `build` that adds it to the hub, and is found by being here."""

import pkgutil
from collections.abc import Callable, Iterator
from functools import cache
from importlib import import_module

from morphohub.energy.hub.model import Hub
from morphohub.energy.hub.settings import HubSettings


def technologies(settings: HubSettings) -> Iterator[tuple[str, Callable[[Hub], None]]]:
    """All but those whose table in the settings switches them off."""
    for name, build in _found().items():
        if getattr(getattr(settings, name, None), "enabled", True):
            yield name, build


@cache
def _found() -> dict[str, Callable[[Hub], None]]:
    """In the order of the settings, which results keep."""
    order = list(HubSettings.model_fields)
    names = sorted(module.name for module in pkgutil.iter_modules(__path__))
    names.sort(key=lambda name: order.index(name) if name in order else len(order))
    modules = {name: import_module(f"{__name__}.{name}") for name in names}
    return {name: module.build for name, module in modules.items() if hasattr(module, "build")}
