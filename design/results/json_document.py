"""What every document of a result shares: it is frozen, and its JSON leaves out what does not apply."""

import json
from typing import Any

from pydantic import BaseModel, ConfigDict


class JsonDocument(BaseModel):
    model_config = ConfigDict(
        defer_build=True, frozen=True, allow_inf_nan=False, use_attribute_docstrings=True
    )

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)

    def to_json(self, indent: int | None = None) -> str:
        try:
            return self.model_dump_json(exclude_none=True, indent=indent)
        except ValueError:
            # Without a UTF-8 locale, accents in a path arrive as surrogates, which pydantic refuses.
            text = json.dumps(
                self.model_dump(exclude_none=True), indent=indent, ensure_ascii=False, default=str
            )
            return text.encode(errors="surrogateescape").decode(errors="replace")
