"""The XML form of a chunk tree, as in `.ghx`."""

from base64 import b64decode, b64encode
from collections.abc import Callable
from decimal import Decimal
from typing import Any
from uuid import UUID
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from morphohub.gh_components.files.chunks import NO_INDEX, Chunk, Item, Type

DECLARATION = '<?xml version="1.0" encoding="utf-8" standalone="yes"?>\n'
SCALARS: dict[Type, Callable[[str], Any]] = {
    Type.BOOL: lambda text: text == "true",
    Type.INT32: int,
    Type.SINGLE: float,
    Type.DOUBLE: float,
    Type.DECIMAL: Decimal,
    Type.DATE: int,
    Type.GUID: UUID,
    Type.STRING: str,
}
TUPLES = {
    Type.DRAWING_POINT: (int, "X Y"),
    Type.DRAWING_POINTF: (float, "X Y"),
    Type.DRAWING_RECTANGLE: (int, "X Y W H"),
    Type.DRAWING_RECTANGLEF: (float, "X Y W H"),
    Type.PLANE: (float, "Ox Oy Oz Xx Xy Xz Yx Yy Yz"),
    Type.VERSION: (int, "Major Minor Revision"),
}
BLOBS = {Type.BYTEARRAY: "stream", Type.DRAWING_BITMAP: "bitmap"}


def write_ghx(root: Chunk) -> bytes:
    archive = _chunk_element(root, "Archive")
    ElementTree.indent(archive)
    text = ElementTree.tostring(archive, encoding="unicode", short_empty_elements=False)
    # A parser drops a bare carriage return, and panels end their lines with one.
    return (DECLARATION + text.replace("\r", "&#xD;") + "\n").encode()


def read_ghx(content: bytes) -> Chunk:
    return _read_chunk(ElementTree.fromstring(content))


def _named(tag: str, part: Chunk | Item) -> Element:
    return Element(tag, {"name": part.name} | ({} if part.index == NO_INDEX else {"index": str(part.index)}))


def _chunk_element(chunk: Chunk, tag: str = "chunk") -> Element:
    element = _named(tag, chunk)
    if chunk.items:
        SubElement(element, "items", count=str(len(chunk.items))).extend([*map(_item_element, chunk.items)])
    if chunk.chunks:
        children = [*map(_chunk_element, chunk.chunks)]
        SubElement(element, "chunks", count=str(len(children))).extend(children)
    return element


def _item_element(item: Item) -> Element:
    element = _named("item", item)
    element.attrib |= {"type_name": f"gh_{item.type.name.lower()}", "type_code": str(item.type.value)}
    if item.type in SCALARS:
        element.text = _text(item.value)
    elif item.type in TUPLES:
        for tag, number in zip(TUPLES[item.type][1].split(), item.value, strict=True):
            SubElement(element, tag).text = _text(number)
    elif item.type in BLOBS:
        SubElement(element, BLOBS[item.type], length=str(len(item.value))).text = b64encode(
            item.value
        ).decode()
    else:
        SubElement(element, "ARGB").text = ";".join(map(str, item.value))
    return element


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _read_chunk(element: Element) -> Chunk:
    return Chunk(
        element.attrib["name"],
        [*map(_read_item, element.iterfind("items/item"))],
        [*map(_read_chunk, element.iterfind("chunks/chunk"))],
        int(element.get("index", NO_INDEX)),
    )


def _read_item(element: Element) -> Item:
    kind = Type(int(element.attrib["type_code"]))
    return Item(element.attrib["name"], kind, _read_value(kind, element), int(element.get("index", NO_INDEX)))


def _read_value(kind: Type, element: Element) -> Any:
    if kind in SCALARS:
        return SCALARS[kind](element.text or "")
    if kind in TUPLES:
        number, tags = TUPLES[kind]
        return tuple(number(element.findtext(tag, "")) for tag in tags.split())
    if kind in BLOBS:
        return b64decode(element.findtext(BLOBS[kind], ""))
    return tuple(map(int, element.findtext("ARGB", "").split(";")))
