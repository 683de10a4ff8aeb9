"""The sun on one design."""

from __future__ import annotations

from typing import Any

from morphohub.gh_components.runtime.client import Client
from morphohub.gh_components.runtime.designs import design_request, send_design
from morphohub.gh_components.runtime.errors import UnbuildableError
from morphohub.gh_components.runtime.host import Host
from morphohub.gh_components.runtime.painting import painted_outputs


def solve(
    host: Host,
    buildings: list[Any],
    context: list[Any],
    settings: str | None,
    url: str | None,
    run: bool | None,
    timeout: float | None,
) -> dict[str, Any]:
    if not run:
        host.show("off")
        return {}
    try:
        request = design_request(host, buildings, context, settings)
        result = send_design(host, Client(url, timeout), "/v1/solar", request, ["mesh"])
    except UnbuildableError as error:
        host.warn(str(error))
        host.show("invalid")
        return {}
    return painted_outputs(result, host.metres_per_unit) | {
        "irradiation": [surface["irradiation_kwh_m2"] for surface in result["surfaces"]],
        "surfaces": [_described(surface) for surface in result["surfaces"]],
        "areas": [surface["area_m2"] for surface in result["surfaces"]],
    }


def _described(surface: dict[str, Any]) -> str:
    return "{name}: {area_m2:,.1f} m2, azimuth {azimuth_deg:.0f}, tilt {tilt_deg:.0f}".format(**surface)
