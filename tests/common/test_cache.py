import pytest

from morphohub.common import cache
from morphohub.common.cache import Cache


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MORPHOHUB_HOME", str(tmp_path))
    return tmp_path / "cache"


def fetch(key, value):
    """As a new process would."""
    return Cache("test", 1, on_disk=True).get(key, lambda: value)


def test_a_value_outlives_the_process_and_a_damaged_one_heals(folder):
    assert (fetch("a", "first"), fetch("a", "second")) == ("first", "first")
    (path,) = folder.iterdir()
    path.write_bytes(path.read_bytes().replace(b"first", b"worst"))
    assert (fetch("a", "third"), fetch("a", "fourth")) == ("third", "third")


def test_an_unusable_home_costs_no_result(folder):
    folder.write_text("a file is in the way", "utf-8")
    assert fetch("a", "value") == "value"


def test_the_disk_has_a_limit(folder, monkeypatch):
    monkeypatch.setattr(cache, "DISK_LIMIT_BYTES", 3500)
    for key in "abcdef":
        fetch(key, bytes(1000))
    assert len(list(folder.iterdir())) == 3


def test_heavy_values_make_room_oldest_first_and_only_as_far_as_needed(monkeypatch):
    monkeypatch.setattr(cache, "KEPT_BYTES", 100)
    kept = Cache("test", 8, weigh=len)
    for key in "abcd":
        kept.get(key, lambda: bytes(40))
    assert [key for key in "abcd" if kept.peek(key)] == ["b", "c", "d"]
