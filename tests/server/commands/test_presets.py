import json

import pytest
from compas import json_dumps
from compas.geometry import Box
from serving import call_command

from morphohub.design import Study, evaluate, sweep
from morphohub.design.search.running.runner import Execution
from morphohub.server.cli import app
from morphohub.server.commands.options import load_study

SHED = "[[buildings]]\nfootprint = [[0, 0], [9, 0], [9, 9], [0, 9]]\nstoreys = 1\n"
FAST = {"demand.engine": "fast"}


def of_zurich(warnings):
    return [text for text in warnings if "Zurich's prices of 2016" in text and "--preset local" in text]


@pytest.fixture
def unnamed(tmp_path):
    (path := tmp_path / "study.toml").write_text(SHED)
    return path


def test_every_command_that_takes_keys_takes_a_preset():
    taken = {c.callback.__name__: c.callback.__annotations__ for c in app.registered_commands}
    without = {name for name, own in taken.items() if "assignments" in own and "preset" not in own}
    assert without <= {"library", "new"} and "preset" in taken["evaluate"]


def test_the_option_is_the_key_and_wins_over_it(unnamed):
    by_option = load_study(str(unnamed), preset="local", assignments=["preset=athens-2021"])
    assert by_option == load_study(str(unnamed), assignments=["preset=local"])
    assert by_option == Study.load(unnamed).with_keys({"preset": "local"})
    assert by_option.place.region == "IL"
    refused = call_command("evaluate", "--preset", "lokal")
    assert (refused.returncode, "use one of" in refused.stderr, "local" in refused.stderr) == (2, True, True)


def test_a_file_is_never_resolved_under_the_preset_that_is_replaced(unnamed):
    unnamed.write_text('[massing]\nuse = "hall"\n')
    assert load_study(str(unnamed), preset="kish-off-grid").massing.use == "hall"


def test_only_a_call_that_names_no_preset_warns_and_its_figures_stay(unnamed):
    study = Study.load(unnamed).with_keys(FAST)
    warned, named = evaluate(study), evaluate(study.with_keys({"preset": "zurich-2016"}))
    assert of_zurich(warned.warnings) == warned.warnings[-1:]
    assert (named.warnings, named.cost, named.carbon) == (warned.warnings[:-1], warned.cost, warned.carbon)
    unnamed.write_text(f'preset = "zurich-2016"\n{SHED}')
    for quiet in (Study.load(unnamed).with_keys(FAST), Study.model_validate(study.model_dump())):
        assert evaluate(quiet).warnings == named.warnings


def test_the_command_line_and_the_server_warn_alike(unnamed, server):
    for option, count in (((), 1), (("--preset", "zurich-2016"), 0)):
        done = call_command("evaluate", unnamed, "--engine", "fast", "--json", *option)
        assert len(of_zurich(json.loads(done.stdout)["warnings"])) == count
    body = {"buildings": json.loads(json_dumps([Box(9, 9, 4)])), "engine": "fast"}
    for keys, count in (({}, 1), ({"preset": "zurich-2016"}, 0)):
        answer = server.http.post("/v1/evaluate", json=body | {"set": keys}).json()
        assert len(of_zurich(answer["warnings"])) == count


def test_a_sweep_warns_and_its_stored_warning_does_not_outlive_a_name(unnamed):
    study = Study.load(unnamed).with_keys(FAST)
    for keys, count in (({}, 1), ({"preset": "zurich-2016"}, 0)):
        swept = sweep(study.with_keys(keys), {"glazing.ratio": [0.3]}, execution=Execution(workers=1))
        assert [len(of_zurich(each.warnings)) for each in (swept, *swept.designs)] == [count] * 2


def test_a_place_under_a_papers_preset_warns(unnamed):
    study = Study.load(unnamed, preset="zurich-2016").with_keys(FAST | {"site.country": "US"})
    assert evaluate(study).warnings[-1].startswith("site.country has no effect under the preset zurich-2016")


def test_the_demo_takes_a_sample_by_name_alone(tmp_path):
    (tmp_path / "business-park").mkdir()
    (tmp_path / "business-park/study.toml").write_text("not a study")
    assert json.loads(call_command("demo", "business-park", "--json", cwd=tmp_path).stdout)["pv_kwh"] > 0
    refused = call_command("demo", "city")
    assert (refused.returncode, "city-block" in refused.stderr) == (2, True)
