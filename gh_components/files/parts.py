"""What stands on a canvas, and the chunk that Grasshopper saves for it."""

from dataclasses import dataclass, field
from typing import Self
from uuid import UUID, uuid5

from morphohub.gh_components.files.chunks import NO_INDEX, Chunk, Item, Type, chunk, guid_list, items

NAMESPACE = UUID("6f0e7c52-3b0d-4a57-9d1e-8c2a5b7f41d3")
NO_GUID = UUID(int=0)
ACCESS = {"item": 0, "list": 1, "tree": 2}
# Canvas pixels. Grasshopper measures a component again from its pivot, so these need only be close.
LETTER, ROW, ICON, RIM = 7, 20, 30, 2


@dataclass(eq=False)
class Part:
    """A parameter, a component or a solver. `kind` is the GUID by which Grasshopper knows its class."""

    name: str
    nickname: str
    description: str = ""
    kind: UUID = NO_GUID
    items: list[Item] = field(default_factory=list)
    chunks: list[Chunk] = field(default_factory=list)
    size: tuple[float, float] = (0, 0)
    pivot: tuple[float, float] | None = (0, 0)  # From the top left corner.
    attributes: list[Item] = field(default_factory=list)
    library: Chunk | None = None
    key: str | None = None

    @property
    def guid(self) -> UUID:
        if self.key is None:
            raise ValueError(f"'{self.nickname}' is used but is on no canvas")
        return uuid5(NAMESPACE, self.key)

    def identify(self, key: str) -> None:
        """GUIDs follow from a key, so that the same canvas always gives the same file."""
        self.key = key

    def hidden(self) -> Self:
        """Turns its preview in Rhino off."""
        self.items += items(Hidden=True)
        return self

    def save(self, x: float, y: float, name: str = "Container", index: int = NO_INDEX) -> Chunk:
        place = [Item("Bounds", Type.DRAWING_RECTANGLEF, (x, y, *self.size)), *self.attributes]
        if self.pivot:
            place.append(Item("Pivot", Type.DRAWING_POINTF, (x + self.pivot[0], y + self.pivot[1])))
        identity = items(
            Name=self.name, NickName=self.nickname, Description=self.description, InstanceGuid=self.guid
        )
        content = [*identity, *self.items, *self._wires()]
        return chunk(name, content, chunk("Attributes", place), *self._ports(x, y), *self.chunks, index=index)

    def _wires(self) -> list[Item]:
        return []

    def _ports(self, x: float, y: float) -> list[Chunk]:
        return []


@dataclass(eq=False)
class Parameter(Part):
    """Either end of a wire: a port of a component, or a slider, a panel or the like."""

    optional: bool = False
    sources: list["Parameter"] = field(default_factory=list)

    def _wires(self) -> list[Item]:
        guids = (source.guid for source in self.sources)
        return [*items(Optional=self.optional), *guid_list("Source", "SourceCount", guids)]


@dataclass(eq=False)
class Node(Part):
    """A component. One whose ports can vary saves the kind of each."""

    inputs: list[Parameter] = field(default_factory=list)
    outputs: list[Parameter] = field(default_factory=list)
    ports_vary: bool = False

    def __post_init__(self) -> None:
        height = ROW * max(len(self.inputs), len(self.outputs), 1)
        for ports in (self.inputs, self.outputs):
            for port in ports:
                port.size = (_width(ports), height / len(ports))
                port.pivot = (port.size[0] / 2, port.size[1] / 2)
        self.size = (_width(self.inputs) + ICON + _width(self.outputs) + 2 * RIM, height + 2 * RIM)
        self.pivot = (RIM + _width(self.inputs) + ICON / 2, self.size[1] / 2)

    def __getitem__(self, output: str) -> Parameter:
        return self._port(self.outputs, output)

    def wire(self, **sources: Parameter | list[Parameter]) -> Self:
        """Connects inputs by name. Several wires into one input make a list, in this order."""
        for name, source in sources.items():
            self._port(self.inputs, name).sources += source if isinstance(source, list) else [source]
        return self

    def identify(self, key: str) -> None:
        super().identify(key)
        for number, port in enumerate(self.inputs + self.outputs):
            port.identify(f"{key}/{number}")

    def _port(self, ports: list[Parameter], name: str) -> Parameter:
        for port in ports:
            if name in (port.name, port.nickname):
                return port
        raise KeyError(f"{self.name} has no port '{name}' among {', '.join(port.name for port in ports)}")

    def _ports(self, x: float, y: float) -> list[Chunk]:
        names = ("InputParam", "OutputParam") if self.ports_vary else ("param_input", "param_output")
        lefts = (x + RIM, x + RIM + _width(self.inputs) + ICON)
        saved = [
            port.save(left, y + RIM + index * port.size[1], name, index)
            for name, left, ports in zip(names, lefts, (self.inputs, self.outputs), strict=True)
            for index, port in enumerate(ports)
        ]
        if not self.ports_vary:
            return saved
        kinds = guid_list("InputId", "InputCount", (port.kind for port in self.inputs))
        kinds += guid_list("OutputId", "OutputCount", (port.kind for port in self.outputs))
        return [chunk("ParameterData", kinds, *saved)]


def _width(ports: list[Parameter]) -> int:
    return max((LETTER * len(port.nickname) + 8 for port in ports), default=0)
