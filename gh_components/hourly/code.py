"""The hours of an evaluated design. They are asked for only here, so that a search does not carry them."""

from __future__ import annotations

from typing import Any

from morphohub.gh_components.runtime.client import Client
from morphohub.gh_components.runtime.host import Host
from morphohub.gh_components.runtime.wires import unpack


def solve(host: Host, design: str | None) -> dict[str, Any]:
    if not design:
        host.show("no design")
        return {}
    asked = unpack(design, "Evaluate", "design")
    client = Client(asked["url"], asked["timeout_s"])
    series = client.post("/v1/evaluate", asked["request"] | {"include": ["hourly"]})["hourly"]
    outputs: dict[str, Any] = {}
    for group in ("demand", "dispatch"):
        outputs[group] = [[float(value) for value in hours] for hours in series[group].values()]
        outputs[f"{group}_names"] = list(series[group])
    return outputs
