"""The painted mesh of a result, and its legend."""

from __future__ import annotations

from typing import Any

import Grasshopper
import Rhino

from morphohub.gh_components.runtime.meshes import rhino_mesh, rhino_point


def painted_outputs(result: dict[str, Any], metres_per_unit: float, gap: int = 2) -> dict[str, Any]:
    """`gap` is from the buildings to the legend, in widths of its bar."""
    return {
        "mesh": rhino_mesh(result["mesh"], metres_per_unit),
        "legend": _colour_bar(result["legend"], result["mesh"]["vertices"], metres_per_unit, gap),
    }


def _colour_bar(
    scale: dict[str, Any], beside: list[list[float]], metres_per_unit: float, gap: int
) -> list[Any]:
    """A strip on the ground to the +X side of the points, then its labels."""
    xs, ys, zs = zip(*beside)
    length = max(max(xs) - min(xs), max(ys) - min(ys))
    width, ground = length / 16, min(zs)
    left = max(xs) + gap * width
    steps = len(scale["values"]) - 1
    stops = [min(ys) + length * step / steps for step in range(steps + 1)]
    bar = {
        "vertices": [[x, y, ground] for y in stops for x in (left, left + width)],
        "faces": [[i, i + 1, i + 3, i + 2] for i in range(0, 2 * steps, 2)],
        "colours": [colour for colour in scale["colours"] for _ in range(2)],
    }
    labels = [(f"{value:.0f}", [left + 2 * width, y, ground]) for value, y in zip(scale["values"], stops)]
    labels.append((f"{scale['title']}, {scale['unit']}", [left, stops[-1] + 2 * width, ground]))
    dots = [Rhino.Geometry.TextDot(text, rhino_point(at, metres_per_unit)) for text, at in labels]
    # Grasshopper draws a text dot only in its own wrapper.
    return [rhino_mesh(bar, metres_per_unit), *(Grasshopper.Kernel.Types.GH_TextDot(dot) for dot in dots)]
