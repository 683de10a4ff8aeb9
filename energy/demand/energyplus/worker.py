"""The process that holds EnergyPlus, which is a library and can abort.

It reads a folder from each line of standard input, runs the model in it, and answers with the exit status.
It imports nothing else of morphohub, so that it starts at once.
"""

import json
import os
import queue
import signal
import sys
import threading


def _listen(folders: "queue.Queue[str]") -> None:
    for line in sys.stdin:
        folders.put(json.loads(line))
    os._exit(0)  # The parent is gone; do not outlive it, even in mid-run.


def main() -> None:
    from pyenergyplus.api import EnergyPlusAPI

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # EnergyPlus prints, and must not be taken for an answer.
    folders: queue.Queue[str] = queue.Queue()
    threading.Thread(target=_listen, args=(folders,), daemon=True).start()
    api, home = EnergyPlusAPI(), os.path.abspath(os.sep)  # noqa: PTH100
    while True:
        # Relative paths keep accents in the folder's name away from EnergyPlus.
        os.chdir(folders.get())
        state = api.state_manager.new_state()
        api.runtime.set_console_output_status(state, False)
        status = api.runtime.run_energyplus(state, ["-w", "weather.epw", "-d", ".", "in.idf"])
        api.state_manager.delete_state(state)
        os.chdir(home)
        print(status, file=answers, flush=True)


if __name__ == "__main__":
    main()
