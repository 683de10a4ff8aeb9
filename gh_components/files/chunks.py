"""The tree that every Grasshopper file holds: named chunks of typed items."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any
from uuid import UUID

NO_INDEX = -1


class Type(IntEnum):
    """Grasshopper's type codes; in XML each is also named, as `gh_` and its name in lower case."""

    BOOL = 1
    INT32 = 3
    SINGLE = 5
    DOUBLE = 6
    DECIMAL = 7
    DATE = 8
    GUID = 9
    STRING = 10
    BYTEARRAY = 20
    DRAWING_POINT = 30
    DRAWING_POINTF = 31
    DRAWING_RECTANGLE = 34
    DRAWING_RECTANGLEF = 35
    DRAWING_COLOR = 36
    DRAWING_BITMAP = 37
    PLANE = 72
    VERSION = 80


PLAIN_TYPES = {
    bool: Type.BOOL,
    int: Type.INT32,
    float: Type.DOUBLE,
    UUID: Type.GUID,
    str: Type.STRING,
    bytes: Type.BYTEARRAY,
}


@dataclass(frozen=True)
class Item:
    """Points, rectangles, planes, versions and colours (alpha, red, green, blue) are tuples of numbers."""

    name: str
    type: Type
    value: Any
    index: int = NO_INDEX


@dataclass
class Chunk:
    name: str
    items: list[Item] = field(default_factory=list)
    chunks: list["Chunk"] = field(default_factory=list)
    index: int = NO_INDEX

    def __getitem__(self, name: str) -> Any:
        if not (values := self.values(name)):
            raise KeyError(f"the chunk {self.name} has no item {name}")
        return values[0]

    def values(self, name: str) -> list[Any]:
        return [item.value for item in self.items if item.name == name]

    def find(self, name: str) -> "Chunk":
        """The first chunk of that name, at any depth."""
        for chunk in self.walk():
            if chunk.name == name:
                return chunk
        raise KeyError(f"the chunk {self.name} holds no chunk {name}")

    def walk(self) -> Iterator["Chunk"]:
        yield self
        for chunk in self.chunks:
            yield from chunk.walk()


def items(**values: bool | int | float | UUID | str | bytes) -> list[Item]:
    return [Item(name, PLAIN_TYPES[type(value)], value) for name, value in values.items()]


def guid_list(name: str, count_name: str, guids: Iterable[UUID]) -> list[Item]:
    listed = [Item(name, Type.GUID, guid, index) for index, guid in enumerate(guids)]
    return [*listed, Item(count_name, Type.INT32, len(listed))]


def chunk(name: str, content: Iterable[Item] = (), *chunks: Chunk, index: int = NO_INDEX) -> Chunk:
    """A chunk with its items in the order that Grasshopper saves them."""
    return Chunk(name, sorted(content, key=lambda item: (item.name.lower(), item.index)), [*chunks], index)
