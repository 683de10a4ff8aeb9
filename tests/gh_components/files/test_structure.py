"""Our files beside those that Rhino saved: the same chunks, holding items of the same names and types."""

import sys
from base64 import b64decode
from importlib.metadata import files
from xml.etree import ElementTree

import pytest

from morphohub.gh_components.catalog import load_components
from morphohub.gh_components.files import galapagos, hops, scripts, stock
from morphohub.gh_components.files.binary import read_binary

# What Grasshopper saves only where it applies: a wire, a preview turned off, access other than by item.
OCCASIONAL = {"Source", "Hidden", "Access"}


def structure(chunk, path=""):
    found = {
        (path, item.name, item.type, item.index >= 0) for item in chunk.items if item.name not in OCCASIONAL
    }
    for child in chunk.chunks:
        below = f"{path}/{child.name}{'[]' * (child.index >= 0)}"
        found |= {(below, "", None, False)} | structure(child, below)
    return found


def objects(archive, kind):
    return [each for each in archive.find("DefinitionObjects").chunks if each["GUID"] == kind]


@pytest.mark.parametrize(
    ("kind", "sample", "newer"),
    [
        (scripts.SCRIPT, "rhino8_script", set()),
        (stock.PANEL, "rhino8_script", set()),
        (stock.TOGGLE, "rhino8_script", set()),
        (stock.SLIDER, "galapagos", set()),
        (stock.CUSTOM_PREVIEW, "galapagos", set()),
        (galapagos.GALAPAGOS, "galapagos", set()),
        (hops.HOPS, "hops", {"SynchronousSolve", "CacheResultsInMemory"}),
    ],
)
def test_objects(canvases, saved_by_rhino, kind, sample, newer):
    (theirs,) = objects(saved_by_rhino[sample], kind)
    ours = [each for canvas in canvases.values() for each in objects(canvas, kind)]
    assert ours
    for each in ours:
        assert {entry for entry in structure(each) if entry[1] not in newer} == structure(theirs)


def test_the_document_around_them(canvases, saved_by_rhino):
    def frame(archive):
        return {entry for entry in structure(archive) if "/Object[]" not in entry[0]}

    ours, theirs = frame(canvases["hops.ghx"]), frame(saved_by_rhino["hops"])
    assert {entry[:2] for entry in theirs - ours} == {("/Thumbnail", ""), ("/Thumbnail", "Thumbnail")}
    assert ours - theirs <= frame(saved_by_rhino["rhino8_script"])


def test_solver_settings_differ_from_rhinos_in_the_solver_alone(canvases, saved_by_rhino):
    def settings(archive):
        root = ElementTree.fromstring(archive.find("GalapagosData")["solver_settings"])
        return [(element.tag, element.text.strip()) for element in root.iter()]

    pairs = zip(settings(canvases["four-offices.ghx"]), settings(saved_by_rhino["galapagos"]), strict=True)
    assert [ours for ours, theirs in pairs if ours != theirs] == [("Solver", "2")]


@pytest.mark.parametrize("component", load_components().values(), ids=lambda component: component.folder)
class TestUserObject:
    def test_wrapper_is_like_those_of_compas(self, component):
        theirs = read_binary(next(path for path in files("compas") if path.suffix == ".ghuser").read_binary())
        ours = read_binary(scripts.user_object(component, sys.executable))
        assert (ours.name, structure(ours)) == (theirs.name, structure(theirs))
        assert read_binary(ours["Object"]).name == read_binary(theirs["Object"]).name
        assert ours["Icon"].startswith(b"\x89PNG")

    def test_content_is_like_a_saved_script(self, component, saved_by_rhino):
        wrapper = read_binary(scripts.user_object(component, sys.executable))
        (theirs,) = objects(saved_by_rhino["rhino8_script"], wrapper["BaseID"])
        assert structure(read_binary(wrapper["Object"])) == structure(theirs.find("Container"))

    def test_holds_the_script_and_its_ports(self, component):
        python = r"C:\Users\Zoë\python.exe"
        content = read_binary(read_binary(scripts.user_object(component, python))["Object"])
        assert b64decode(content.find("Script")["Text"]).decode() == component.script(python)
        ports = content.find("ParameterData").chunks
        assert [(port["NickName"], port["ToolTip"]) for port in ports] == [
            (port.name, port.description) for port in component.inputs + component.outputs
        ]
        assert [
            (["item", "list", "tree"][port["ScriptParamAccess"]], port["Optional"])
            for port in ports
            if port.name == "InputParam"
        ] == [(port.access, True) for port in component.inputs]
