"""The part of Grasshopper that the components use. Each public name is one of Rhino 8's."""

from types import SimpleNamespace


class GH_Path:
    def __init__(self, index):
        self._index = index


class GH_TextDot:
    def __init__(self, dot):
        self.Value = dot


class DataTree:
    def __init__(self):
        self._branches = {}

    def __class_getitem__(cls, item_type):
        return cls

    def Add(self, item, path):
        self._branches.setdefault(path._index, []).append(item)

    @property
    def Branches(self):
        return [self._branches[index] for index in sorted(self._branches)]


class GH_Document:
    GH_ScheduleDelegate = staticmethod(lambda callback: callback)

    def ScheduleSolution(self, delay_ms, delegate):
        delegate(self)


class GH_Component:
    __slots__ = ("Message", "_expired", "_messages")
    InstanceGuid = "0f8fad5b-d9cb-469f-a165-70867728950e"

    def __init__(self):
        self.Message, self._messages = "", {"Warning": [], "Error": []}
        self._expired = False

    def OnPingDocument(self):
        return GH_Document()

    def ExpireSolution(self, recompute):
        self._expired = True

    def AddRuntimeMessage(self, level, text):
        self._messages[level].append(text)


Kernel = SimpleNamespace(
    Data=SimpleNamespace(GH_Path=GH_Path),
    Types=SimpleNamespace(GH_TextDot=GH_TextDot),
    GH_Component=GH_Component,
    GH_Document=GH_Document,
    GH_RuntimeMessageLevel=SimpleNamespace(Warning="Warning", Error="Error"),
)
