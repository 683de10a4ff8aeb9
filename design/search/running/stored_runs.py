"""List and remove the stores of earlier sweeps and searches."""

import json
import sqlite3
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from morphohub.common.errors import MorphohubError
from morphohub.common.files import store_folder
from morphohub.design.search.running.store import open_to_read


@dataclass(frozen=True)
class StoredRun:
    path: Path
    last_used: datetime
    size_bytes: int
    kind: str = "unreadable"
    designs: int | None = None
    subject: str = ""
    """The preset, and the names of the geometry and the weather."""

    @property
    def name(self) -> str:
        return self.path.stem


def stored_runs() -> list[StoredRun]:
    """List the stores, the latest first."""
    runs = []
    for path in store_folder().glob("*.sqlite"):
        # A link may lead nowhere, and a store may be removed while the others are read.
        with suppress(FileNotFoundError):
            runs.append(_described(path))
    return sorted(runs, key=lambda run: run.last_used, reverse=True)


def remove(run: StoredRun) -> bool:
    """Remove a store. Give False, and leave it, if a run has it open."""
    try:
        with closing(sqlite3.connect(run.path, timeout=0, isolation_level=None)) as database:
            database.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT;")
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            return False
    try:
        for path in _files_of(run.path):
            path.unlink(missing_ok=True)
    except OSError as error:
        raise MorphohubError(f"the store {run.path} cannot be removed: {error.strerror}.") from None
    return True


def _files_of(store: Path) -> list[Path]:
    """A run that is under way, or was killed, has its latest rows in a log beside the store."""
    return [store.with_name(store.name + suffix) for suffix in ("", "-wal", "-shm")]


def _described(path: Path) -> StoredRun:
    files = [path.stat()]
    with suppress(FileNotFoundError):
        files.append(_files_of(path)[1].stat())
    changed_s = max((file.st_mtime for file in files if file.st_size), default=files[0].st_mtime)
    on_disk = path, datetime.fromtimestamp(changed_s), sum(file.st_size for file in files)
    with suppress(sqlite3.Error, ValueError, TypeError, KeyError), closing(open_to_read(path)) as database:
        run = json.loads(database.execute("SELECT description FROM run").fetchone()[0])
        (designs,) = database.execute("SELECT count(*) FROM evaluations").fetchone()
        study = run["study"]
        named = study["massing"].get("buildings_file"), study["site"].get("weather")
        drawn = [block["name"] for block in study.get("buildings", [])[:1] if block.get("name")]
        subject = ", ".join([study["preset"], *drawn, *(Path(file).name for file in named if file)])
        return StoredRun(*on_disk, run["kind"], designs, subject)
    return StoredRun(*on_disk)
