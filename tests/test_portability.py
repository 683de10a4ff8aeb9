"""What differs on Windows and macOS, as far as any system can show it."""

import json
import os
import re
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from serving import COMMAND

from morphohub.design import Result

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
NAME = "Büro 北"
STUDY = f"""
[[buildings]]
name = "{NAME}"
footprint = [[0, 0], [20, 0], [20, 15], [0, 15]]
storeys = 1
"""
UNGUARDED = """
from compas.geometry import Box
from morphohub.design import Execution, Study, sweep

with open("started.txt", "a", encoding="ascii") as log:
    log.write("once")

def slab(values):
    return [Box.from_diagonal([[0, 0, 0], [values["length"], 15, 4]])]

swept = sweep(Study.from_preset(), {"length": [20, 30]}, slab, execution=Execution(workers=2))
print(*[design.status for design in swept.designs])
"""
POSIX_ONLY = re.compile(
    r"\b(multiprocessing|ProcessPoolExecutor|fork|fcntl|killpg|preexec_fn|symlink_to|symlink"
    r"|SIG(ALRM|CHLD|HUP|KILL|USR\d))\b(?!`)|[\"']/(tmp|dev|proc)\b"
)


def test_the_source_names_nothing_that_only_posix_has():
    folders = PROJECT["tool"]["setuptools"]["package-dir"].values()
    files = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    found = {path: hit[0] for path in files if (hit := POSIX_ONLY.search(path.read_text("utf-8")))}
    assert files and not found


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(UNGUARDED, "utf-8")
    printed = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, timeout=600)
    assert printed.split() == [b"ok", b"ok"]
    assert (tmp_path / "started.txt").read_text("ascii") == "once"


def test_names_and_folders_with_accents_need_no_utf8_locale(tmp_path):
    (folder := tmp_path / "Zoë 北").mkdir()
    (folder / "study.toml").write_text(STUDY, "utf-8")
    environment = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    environment |= dict.fromkeys(["MORPHOHUB_HOME", "TMPDIR"], str(folder))
    command = [*COMMAND, "evaluate", folder / "study.toml", "--json", "--out", folder / "out"]
    printed = subprocess.check_output(command, cwd=folder, env=os.environ | environment, timeout=600)
    for content in (printed, (folder / "out/result.json").read_bytes()):
        assert NAME in json.dumps(json.loads(content), ensure_ascii=False)
    assert NAME in (folder / "out/report.html").read_text("utf-8")


def test_start_py_admits_the_pythons_of_pyproject(monkeypatch):
    start = runpy.run_path(str(ROOT / "start.py"))
    oldest, newest = start["OLDEST"][1], start["NEWEST"][1]
    assert PROJECT["project"]["requires-python"] == f">=3.{oldest},<3.{newest + 1}"
    for minor in (oldest - 1, newest + 1):
        with monkeypatch.context() as patch, pytest.raises(SystemExit, match=f"not 3.{minor}; install 3"):
            patch.setattr(sys, "version_info", (3, minor, 0))
            start["check_python"]()


def test_json_holds_a_path_that_the_locale_could_not_decode():
    undecoded = NAME.encode().decode("ascii", "surrogateescape")
    result = Result.model_construct(warnings=[undecoded])
    assert json.loads(result.to_json())["warnings"] == [NAME]
