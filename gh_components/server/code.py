"""Find the local server, start it or stop it."""

from __future__ import annotations

import time
from typing import Any

from morphohub.gh_components.runtime.client import (
    DEFAULT_PORT,
    Client,
    ServerDownError,
    ServerSlowError,
    local_url,
)
from morphohub.gh_components.runtime.errors import ComponentError
from morphohub.gh_components.runtime.host import Host
from morphohub.gh_components.runtime.paths import pasted_path
from morphohub.gh_components.runtime.process import ServerProcess

LOOK_S = 5
START_S = 120
STOP_S = 15
PAUSE_S = 0.2
CALIBRATION_LOOK_S = 2


def solve(
    host: Host, run: bool | None, port: int | None, weather: str | None, stop: bool | None
) -> dict[str, Any]:
    port = DEFAULT_PORT if port is None else port
    client = Client(local_url(port), LOOK_S)
    try:
        if not 0 < port < 65536:
            raise ComponentError(f"port is {port}, but must be from 1 to 65535.")
        process = ServerProcess(port)
        if stop:
            state = _shut_down(host, client, process)
        else:
            state = _find_or_start(host, client, process, bool(run), pasted_path(weather))
    except ComponentError as error:
        host.fail(str(error))
        state = str(error)
    # Even after a failure: with no address, Evaluate would turn to whatever is on the default port.
    return {"url": client.url, "state": state}


def _look(client: Client) -> dict[str, Any] | None:
    try:
        return client.health()
    except ServerDownError:
        return None


def _find_or_start(host: Host, client: Client, process: ServerProcess, run: bool, weather: str) -> str:
    health = _look(client)
    if health is None and not run:
        host.show("not running")
        return "Not running. Set run to true to start it."
    if health is None:
        if process.pid() is None:
            process.start(host.python_executable, weather)
        health = _await_start(client, process)
    if weather and not process.was_started_with(weather):
        host.warn("The server was already running, so weather has no effect: stop it first, or use Settings.")
    host.show("running")
    if health.get("calibration") is not None:
        host.show(f"calibrating {health['calibration']:.0%}")
        host.solve_again(CALIBRATION_LOOK_S)
        return f"Running at {client.url}, and calibrating the fast engine: {health['calibration']:.0%}."
    return (
        f"Running at {client.url}: morphohub {health['morphohub']}, "
        f"EnergyPlus {health.get('energyplus') or 'missing'}, HiGHS {health.get('highs') or 'missing'}."
    )


def _await_start(client: Client, process: ServerProcess) -> dict[str, Any]:
    deadline = time.monotonic() + START_S
    while time.monotonic() < deadline:
        try:
            return client.health()
        except (ServerDownError, ServerSlowError):
            if process.pid() is None:
                raise ComponentError(
                    f"The server did not start. Its log, {process.log}, ends: {process.last_words()}"
                ) from None
            time.sleep(PAUSE_S)
    raise ComponentError(f"The server is still starting after {START_S} s; recompute, or see {process.log}.")


def _shut_down(host: Host, client: Client, process: ServerProcess) -> str:
    if not process.stop() and _look(client):
        host.warn("This server was not started from Grasshopper; stop it with Ctrl-C in its terminal.")
        host.show("running")
        return f"Running at {client.url}."
    deadline = time.monotonic() + STOP_S
    while process.pid() is not None:
        if time.monotonic() > deadline:
            raise ComponentError("The server is finishing an evaluation and will stop after it.")
        time.sleep(PAUSE_S)
    host.show("stopped")
    return "Stopped."
