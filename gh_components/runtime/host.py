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

    @property
    def id(self) -> str:
        return str(self._component.InstanceGuid)

    def solve_again(self, after_s: float) -> None:
        expire = Grasshopper.Kernel.GH_Document.GH_ScheduleDelegate(
            lambda _: self._component.ExpireSolution(False)
        )
        self._component.OnPingDocument().ScheduleSolution(round(after_s * 1000), expire)

    def show(self, label: str) -> None:
        """Write a word or two under the component."""
        self._component.Message = label

    def warn(self, text: str) -> None:
        self._component.AddRuntimeMessage(Grasshopper.Kernel.GH_RuntimeMessageLevel.Warning, text)

    def fail(self, text: str) -> None:
        self._component.AddRuntimeMessage(Grasshopper.Kernel.GH_RuntimeMessageLevel.Error, text)
        self.show("error")
