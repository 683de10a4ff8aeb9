"""What is kept on disk lasts until the code that made it changes, and no longer."""

import ast
import shutil

import pytest

from morphohub.common import code_keys
from morphohub.design.evaluation.calibrations import calibrations
from morphohub.design.evaluation.year import _simulated_demands
from morphohub.design.inputs.weather import _skies
from morphohub.energy.weather.cached import _weathers

CACHES = {"weather": _weathers, "sky": _skies, "demand": _simulated_demands, "calibration": calibrations}


def forget():
    for function in (code_keys.results_code_key, code_keys.stage_code_key, code_keys._file_of):
        function.cache_clear()


def keys():
    forget()
    return {"store": code_keys.results_code_key()} | {name: each._path("a") for name, each in CACHES.items()}


@pytest.fixture
def package(tmp_path, monkeypatch):
    for name in ("common", "geometry", "energy", "design"):
        shutil.copytree(
            code_keys.PACKAGE / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__")
        )
    monkeypatch.setattr(code_keys, "PACKAGE", tmp_path)
    forget()
    yield tmp_path
    forget()


def test_a_change_discards_what_depends_on_it_and_nothing_else(package):
    for name, discarded in {
        "design/report/text.py": "",
        "energy/hub/model.py": "store",
        "energy/hub/technologies/new.py": "store",
        "energy/presets/zurich-2016.toml": "store",
        "design/evaluation/fields/result_fields.py": "store",
        "design/evaluation/year.py": "store demand",
        "energy/demand/fast/network.py": "store calibration",
        "energy/demand/energyplus/model.py": "store demand calibration",
        "energy/demand/thermal/build.py": "store demand calibration",
        "geometry/massing/storeys.py": "store demand calibration",
        "energy/solar/perez.py": "store sky demand calibration",
        "energy/weather/repair.py": "store weather sky demand calibration",
        "energy/weather/table.csv": "store weather sky demand calibration",
    }.items():
        before = keys()
        with (package / name).open("a", encoding="utf-8") as file:
            file.write("# A comment.\n")
        assert [stage for stage, key in keys().items() if key != before[stage]] == discarded.split(), name


def test_every_form_of_import_is_followed(package):
    (folder := package / "energy" / "trial").mkdir()
    for name in ("__init__", *"abcde"):
        (folder / f"{name}.py").touch()
    source = (
        "import morphohub.energy.trial.a\nfrom .b import x\n"
        "def late():\n    from morphohub.energy.trial import (\n        c,\n        d as other,\n    )\n"
    )
    (folder / "start.py").write_text(source, "utf-8")
    found = code_keys.imported_files([folder / "start.py"])
    assert {path.stem for path in found} == {"start", "__init__", *"abcd"}


def test_no_import_that_python_sees_is_missed():
    found = code_keys.imported_files([code_keys.PACKAGE / "design" / "evaluation" / "pipeline.py"])
    for path in found:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("morphohub."):
                assert code_keys._file_of(node.module) in found
