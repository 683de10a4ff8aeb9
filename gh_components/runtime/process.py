"""The server as a process of its own, which outlives Rhino and can be found again by its port."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from morphohub.gh_components.runtime.errors import ComponentError


def _apart_from_rhino() -> dict[str, Any]:
    """Options for a child with no window, which does not load the libraries of Rhino's own Python."""
    own = ("PYTHONHOME", "PYTHONPATH")
    environment = {key: value for key, value in os.environ.items() if key.upper() not in own}
    options: dict[str, Any] = {"env": environment | {"PYTHONUTF8": "1"}, "stdin": subprocess.DEVNULL}
    if sys.platform == "win32":
        # With DETACHED_PROCESS, the launcher of a virtual environment would open a console of its own.
        options["creationflags"] = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
    else:
        options["start_new_session"] = True
    return options


def _command_line_of(pid: int) -> str:
    if sys.platform == "win32":
        query = f"(Get-CimInstance Win32_Process -Filter 'ProcessId={pid}').CommandLine"
        command = ["powershell", "-NoProfile", "-Command", query]
    else:
        command = ["ps", "-ww", "-o", "command=", "-p", str(pid)]
    output: bytes = subprocess.run(command, capture_output=True, **_apart_from_rhino()).stdout
    return output.decode(errors="replace")


class ServerProcess:
    def __init__(self, port: int) -> None:
        self._arguments = ["-m", "morphohub.server", "serve", "--port", str(port)]
        home = os.environ.get("MORPHOHUB_HOME") or tempfile.gettempdir()
        self.log = Path(home).expanduser() / "morphohub-grasshopper" / f"server-{port}.log"
        self._record = self.log.with_suffix(".pid")
        self._weather_record = self.log.with_suffix(".weather")

    def pid(self) -> int | None:
        """Of the server that `start` began, if it still runs."""
        try:
            pid = int(self._record.read_text())
        except (OSError, ValueError):
            return None
        # The system gives the number of an ended process to others.
        return pid if f"{' '.join(self._arguments)} " in f"{_command_line_of(pid).strip()} " else None

    def was_started_with(self, weather: str) -> bool:
        return self.pid() is not None and self._weather_record.read_text(encoding="utf-8") == weather

    def start(self, python_executable: str, weather: str) -> None:
        command = [python_executable, *self._arguments, *(["--weather", weather] if weather else [])]
        self.log.parent.mkdir(parents=True, exist_ok=True)
        with self.log.open("wb") as log:
            try:
                child = subprocess.Popen(
                    command, stdout=log, stderr=log, cwd=self.log.parent, **_apart_from_rhino()
                )
            except OSError as error:
                raise ComponentError(
                    f"Cannot run {python_executable}: {error.strerror}. If morphohub has moved, run "
                    "`morphohub grasshopper install` again and place this component anew."
                ) from None
        self._weather_record.write_text(weather, encoding="utf-8")
        self._record.write_text(str(child.pid))

    def stop(self) -> bool:
        """Ask the server to end. False if `start` began none that still runs."""
        pid = self.pid()
        if pid is not None:
            os.kill(pid, signal.SIGTERM)
        return pid is not None

    def last_words(self) -> str:
        return " ".join(self.log.read_text(encoding="utf-8", errors="replace").split())[-400:]
