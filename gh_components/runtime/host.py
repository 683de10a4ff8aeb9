"""The component that a script runs in, and its Rhino document."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import Grasshopper
import Rhino


class Host:
    def __init__(self, component: Any, python_executable: str) -> None:
        self._component = component
        self.python_executable = python_executable

    @cached_property
    def metres_per_unit(self) -> float:
        # scriptcontext.doc is Grasshopper's proxy, not the document that the user draws in.
        units = Rhino.RhinoDoc.ActiveDoc.ModelUnitSystem
        scale = float(Rhino.RhinoMath.UnitScale(units, Rhino.UnitSystem.Meters))
        if scale == 1 and units != Rhino.UnitSystem.Meters:
            self.warn("The document has no standard units, so metres are assumed; set them with Units.")
        return scale

    def show(self, label: str) -> None:
        """Write a word or two under the component."""
        self._component.Message = label

    def warn(self, text: str) -> None:
        self._component.AddRuntimeMessage(Grasshopper.Kernel.GH_RuntimeMessageLevel.Warning, text)

    def fail(self, text: str) -> None:
        self._component.AddRuntimeMessage(Grasshopper.Kernel.GH_RuntimeMessageLevel.Error, text)
        self.show("error")
