"""The command that lists and removes the stores of sweeps and searches."""

from datetime import datetime
from pathlib import PurePath
from typing import TYPE_CHECKING, Annotated

from typer import Option

from morphohub.common.errors import InputError
from morphohub.common.files import store_folder
from morphohub.server.commands import options
from morphohub.server.commands.plain_output import print_json

if TYPE_CHECKING:
    from morphohub.design.search.running.stored_runs import StoredRun


def stores(
    remove: Annotated[
        list[str] | None, Option(metavar="NAME", help="Remove the store of this name; repeatable.")
    ] = None,
    remove_older_than: Annotated[
        float | None, Option(min=0, metavar="DAYS", help="Remove those last used longer ago; 0 removes all.")
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """List the stores of sweeps and searches, or remove those that you name."""
    from morphohub.design.search.running import stored_runs
    from morphohub.server.commands import terminal

    runs, now = stored_runs.stored_runs(), datetime.now()
    names = {PurePath(name).name.removesuffix(".sqlite") for name in remove or ()}
    if unknown := names - {run.name for run in runs}:
        raise InputError(f"there is no store '{min(unknown)}'; `morphohub stores` lists them.")
    if remove_older_than is not None:
        names |= {
            run.name for run in runs if (now - run.last_used).total_seconds() >= remove_older_than * 86400
        }
    removed = [run for run in runs if run.name in names and stored_runs.remove(run)]
    kept = [run for run in runs if run not in removed]
    terminal.warn(f"The store {run.name} is in use, and is kept." for run in kept if run.name in names)
    if as_json:
        print_json({"stores": [*map(_fields, kept)], "removed": [*map(_fields, removed)]})
        return
    if kept:
        terminal.print_listing(["Name", "Last used", "Kind", "Designs", "MB", "Study"], map(_row, kept), [21])
    if remove or remove_older_than is not None:
        print(f"Removed: {_total(removed)}")
    print(f"In {store_folder()}: {_total(kept)}")


def _total(runs: "list[StoredRun]") -> str:
    return f"{len(runs):,} store{'s' * (len(runs) != 1)}, {sum(run.size_bytes for run in runs) / 1e6:,.1f} MB"


def _row(run: "StoredRun") -> list[str]:
    designs = "" if run.designs is None else f"{run.designs:,}"
    return [
        run.name,
        f"{run.last_used:%Y-%m-%d}",
        run.kind,
        designs,
        f"{run.size_bytes / 1e6:,.1f}",
        run.subject,
    ]


def _fields(run: "StoredRun") -> dict[str, object]:
    written = {"path": str(run.path), "last_used": run.last_used.isoformat(timespec="seconds")}
    return {"name": run.name} | vars(run) | written
