"""The request for one design, from the inputs that Evaluate, Solar and Curve share."""

from __future__ import annotations

from typing import Any

from morphohub.gh_components.runtime.client import Client
from morphohub.gh_components.runtime.errors import ComponentError, UnbuildableError
from morphohub.gh_components.runtime.host import Host
from morphohub.gh_components.runtime.solids import compas_object, vertices_and_faces
from morphohub.gh_components.runtime.wires import unpack


def settings_request(host: Host, context: list[Any], settings: str | None) -> dict[str, Any]:
    request = unpack(settings, "Settings", "settings") if settings else {}
    if "error" in request:
        raise ComponentError(f"Settings has an error: {request['error']}")
    for index, item in enumerate(context):
        try:
            request.setdefault("context", []).extend(_solids_of(host, item, "context", index))
        except UnbuildableError as error:
            host.warn(f"{error} It casts no shadow.")
    return request | {"units": "m"}


def design_request(
    host: Host, buildings: list[Any], context: list[Any], settings: str | None
) -> dict[str, Any]:
    request = settings_request(host, context, settings)
    request["buildings"] = []
    if not buildings:
        raise UnbuildableError("There are no buildings.")
    for index, item in enumerate(buildings):
        solids = _solids_of(host, item, "buildings", index)
        if any(_is_flat(solid) for solid in solids):
            raise UnbuildableError(f"Item {index} of buildings is flat and holds no volume.")
        request["buildings"] += solids
    return request


def with_engine(request: dict[str, Any], confirm: bool | None) -> dict[str, Any]:
    """The fast engine, unless `confirm` or the settings ask for another."""
    if confirm:
        return request | {"engine": "energyplus"}
    return request if "demand.engine" in request.get("set", {}) else {"engine": "fast"} | request


def send_design(
    host: Host, client: Client, path: str, request: dict[str, Any], include: list[str]
) -> dict[str, Any]:
    """The result of a design that can be built. Its warnings go on the component."""
    result = client.post(path, {**request, "include": include})
    if result["status"] == "invalid":
        raise UnbuildableError(" ".join(result["warnings"]))
    for warning in result.get("warnings", ()):
        host.warn(warning)
    return result


def _solids_of(host: Host, item: Any, input_name: str, index: int) -> list[dict[str, Any]]:
    if not isinstance(item, str):
        return [compas_object(item, host.metres_per_unit, f"Item {index} of {input_name}")]
    content = unpack(item, "Building", input_name)
    if "unbuildable" in content:
        raise UnbuildableError(content["unbuildable"])
    return list(content["solids"])


def _is_flat(solid: dict[str, Any]) -> bool:
    """A box of no height often arrives as one surface, which the server would refuse as an open mesh."""
    return any(min(axis) == max(axis) for axis in zip(*vertices_and_faces(solid)["vertices"]))
