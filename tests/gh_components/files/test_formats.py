import zlib
from decimal import Decimal
from importlib.metadata import files
from xml.etree import ElementTree

import pytest

from morphohub.gh_components.files.binary import read_binary, write_binary
from morphohub.gh_components.files.chunks import Chunk, Item, Type, items
from morphohub.gh_components.files.ghx import read_ghx, write_ghx

COMPAS_FILES = [path for path in files("compas") if path.suffix == ".ghuser"]


def inflated(content):
    return zlib.decompress(content, -15)


@pytest.mark.parametrize("path", COMPAS_FILES, ids=lambda path: path.stem)
def test_compas_user_objects_are_written_back_byte_for_byte(path):
    wrapper = read_binary(path.read_binary())
    assert wrapper["Category"] == "COMPAS"
    assert "import" in read_binary(wrapper["Object"])["CodeInput"]
    for content in (path.read_binary(), wrapper["Object"]):
        assert inflated(write_binary(read_binary(content))) == inflated(content)
        assert read_ghx(write_ghx(read_binary(content))) == read_binary(content)


@pytest.mark.parametrize("name", ["galapagos", "hops", "rhino8_script"])
def test_rhinos_xml_is_written_back_element_for_element(shared, name):
    content = (shared / "grasshopper" / f"{name}.xml").read_bytes()
    written = write_ghx(read_ghx(content))
    assert ElementTree.canonicalize(written, strip_text=True) == ElementTree.canonicalize(
        content, strip_text=True
    )


@pytest.mark.parametrize(
    ("kind", "value", "expected"),
    [
        (Type.DRAWING_COLOR, (255, 1, 2, 3), "030201ff"),
        (Type.DECIMAL, Decimal("-2.58"), "02010000 00000000 00000000 00000280"),
        (Type.STRING, "é" * 64, "8001" + "c3a9" * 64),
        (Type.VERSION, (0, 2, 3), "00000000 02000000 03000000"),
    ],
)
def test_values_are_laid_out_as_dotnet_does(kind, value, expected):
    root = Chunk("Root", [Item("value", kind, value)])
    assert inflated(write_binary(root)).endswith(bytes.fromhex(expected))
    assert read_binary(write_binary(root)) == root


def test_text_survives_xml():
    root = Chunk("Root", items(UserText=' <a> & "m²"\r\nnext '))
    assert read_ghx(write_ghx(root)) == root


def test_a_broken_file_is_refused():
    whole = COMPAS_FILES[0].read_binary()
    for content in (b"not deflate", zlib.compress(inflated(whole)[:-5], wbits=-15)):
        with pytest.raises(ValueError, match="no whole Grasshopper file"):
            read_binary(content)
