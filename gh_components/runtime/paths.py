"""File paths as people paste them."""

from __future__ import annotations


def pasted_path(text: str | None) -> str:
    """Windows' "Copy as path" adds quotes, and a panel often ends in a new line."""
    return (text or "").strip().strip('"')
