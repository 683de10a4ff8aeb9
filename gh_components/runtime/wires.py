"""What passes from one component to the next.

It is JSON text: Grasshopper would take a dict or a list apart, and text can be read in a panel and saved.
"""

from __future__ import annotations

import json
from typing import Any

from morphohub.gh_components.runtime.errors import ComponentError


def pack(maker: str, **content: Any) -> str:
    return json.dumps({"from": maker, **content}, allow_nan=False)


def unpack(text: str, maker: str, input_name: str) -> dict[str, Any]:
    try:
        content = json.loads(text)
    except ValueError:
        content = None
    if not isinstance(content, dict) or content.pop("from", None) != maker:
        raise ComponentError(f"The input {input_name} got the text '{text[:40]}'; wire it to {maker}.")
    return content
