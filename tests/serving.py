"""The real command line and the real server, each in a process of its own unless that is beside the point."""

import io
import os
import re
import subprocess
import sys
import threading
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout, suppress
from types import SimpleNamespace
from unittest.mock import patch

import httpx

from morphohub.server.cli import main

COMMAND = [sys.executable, "-m", "morphohub.server"]


def in_utf8():
    """Options that make both ends of a pipe to Python use UTF-8, whatever the locale."""
    return {"encoding": "utf-8", "env": os.environ | {"PYTHONIOENCODING": "utf-8"}}


def run_command(*arguments, **options):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, timeout=600, **in_utf8(), **options
    )


def call_command(*arguments, cwd="."):
    """Like `run_command`, but in this process, which saves seconds of imports."""
    words, out, err, code = ["morphohub", *map(str, arguments)], io.StringIO(), io.StringIO(), 0
    with (
        patch.object(sys, "argv", words),
        patch.dict(os.environ),
        chdir(cwd),
        redirect_stdout(out),
        redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as end:
            code = end.code or 0
    return subprocess.CompletedProcess(words, code, out.getvalue(), err.getvalue())


def pass_on(log):
    with suppress(ValueError):  # The pipe is closed when the server stops.
        sys.stderr.writelines(log)


@contextmanager
def running_server(*arguments):
    command = [*COMMAND, "serve", "--port", "0", *map(str, arguments)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, **in_utf8()) as process:
        try:
            greeting = process.stderr.readline()
            address = re.search(r"http://[\d.]+:\d+", greeting)
            assert address, greeting + process.stderr.read()
            threading.Thread(target=pass_on, args=[process.stderr], daemon=True).start()
            with httpx.Client(base_url=address[0], timeout=300, trust_env=False) as client:
                yield SimpleNamespace(url=address[0], http=client, process=process)
        finally:
            process.terminate()
            process.wait()
