"""The designs of a run mostly cite the same library values, so each distinct list is kept once."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pydantic import TypeAdapter

from morphohub.common.cache import key_of
from morphohub.design.results.site import SourceResult

if TYPE_CHECKING:
    from morphohub.design.search.records import Design

SOURCES = TypeAdapter(list[SourceResult])


class SourceSets:
    """Lists of sources, each under a key that is made from its content."""

    def __init__(self, saved: Mapping[str, Any] | None = None) -> None:
        self.by_key = {key: SOURCES.validate_python(sources) for key, sources in (saved or {}).items()}

    def packed(self, design: "Design") -> "Design":
        """Keep a design's sources here, and give a copy that names them in `source_set`."""
        if not design.sources:
            return design
        key = key_of(SOURCES.dump_json(design.sources).decode())[:12]
        self.by_key.setdefault(key, design.sources)
        return design.model_copy(update={"sources": None, "source_set": key})

    def whole(self, design: "Design") -> "Design":
        """Give a packed design its sources again. All designs of one set share the list."""
        if (key := design.source_set) is None:
            return design
        if key not in self.by_key:
            raise ValueError(f"a design names the source set '{key}', which is missing")
        return design.model_copy(update={"sources": self.by_key[key], "source_set": None})
