"""A canvas: groups of parts, laid out in columns from left to right."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from uuid import UUID, uuid5

from morphohub.gh_components.files.chunks import Chunk, Item, Type, chunk, guid_list, items
from morphohub.gh_components.files.parts import NAMESPACE, Part

GROUP = UUID("c552a431-af5b-46a9-a8a4-0fcbc27ef596")
GROUP_COLOUR = (90, 150, 190, 220)
# Canvas pixels. Between groups there is room for their rims and titles.
PART_GAP, STACK_GAP, GROUP_GAP, COLUMN_GAP = 8, 70, 80, 140
NEW_YEAR_2025 = 638712864000000000  # In .NET ticks; a fixed date keeps the file the same.


@dataclass
class Group:
    """Stacks of parts, side by side and centred on each other."""

    title: str
    stacks: tuple[Sequence[Part], ...]

    @property
    def size(self) -> tuple[float, float]:
        width = sum(_width(stack) + STACK_GAP for stack in self.stacks) - STACK_GAP
        return width, max(map(_height, self.stacks))

    @property
    def parts(self) -> list[Part]:
        return [part for stack in self.stacks for part in stack]

    def save(self, x: float, top: float) -> Iterator[tuple[Part, Chunk]]:
        for stack in self.stacks:
            y = top + (self.size[1] - _height(stack)) // 2
            for part in stack:
                yield part, part.save(x, y)
                y += part.size[1] + PART_GAP
            x += _width(stack) + STACK_GAP


@dataclass
class Canvas:
    name: str
    description: str
    columns: dict[int, list[Group]] = field(default_factory=dict)

    def add(self, column: int, title: str, *stacks: Sequence[Part]) -> None:
        """Puts a group below the others of its column."""
        group, groups = Group(title, stacks), self.columns.setdefault(column, [])
        for number, part in enumerate(group.parts):
            part.identify(f"{self.name}/{column}/{len(groups)}/{number}")
        groups.append(group)

    def archive(self) -> Chunk:
        groups = [group for column in self.columns.values() for group in column]
        used = {part.library["Id"]: part.library for group in groups for part in group.parts if part.library}
        libraries = [chunk("Library", library.items, index=n) for n, library in enumerate(used.values())]
        objects = [chunk("Object", *saved, index=n) for n, saved in enumerate(self._objects())]
        definition = chunk(
            "Definition",
            [Item("plugin_version", Type.VERSION, (1, 0, 8))],
            self._header(),
            self._properties(),
            chunk("RcpLayout", items(GroupCount=0)),
            chunk("GHALibraries", items(Count=len(libraries)), *libraries),
            chunk("DefinitionObjects", items(ObjectCount=len(objects)), *objects),
        )
        return chunk("Root", [Item("ArchiveVersion", Type.VERSION, (0, 2, 2))], definition)

    def _objects(self) -> Iterator[tuple[list[Item], Chunk]]:
        x: float = GROUP_GAP
        for _, groups in sorted(self.columns.items()):
            y: float = GROUP_GAP
            for group in groups:
                yield items(GUID=GROUP, Name="Group"), _frame(group)
                for part, container in group.save(x, y):
                    plug_in = items(Lib=part.library["Id"]) if part.library else []
                    yield items(GUID=part.kind, Name=part.name) + plug_in, container
                y += group.size[1] + GROUP_GAP
            x += max(group.size[0] for group in groups) + COLUMN_GAP

    def _header(self) -> Chunk:
        colours = {"PreviewNormal": (100, 150, 0, 0), "PreviewSelected": (100, 0, 150, 0)}
        content = items(DocumentID=uuid5(NAMESPACE, self.name), Preview="Shaded", PreviewMeshType=1)
        content += [Item(name, Type.DRAWING_COLOR, colour) for name, colour in colours.items()]
        return chunk("DocumentHeader", content)

    def _properties(self) -> Chunk:
        content = items(Name=self.name, Description=self.description, KeepOpen=False)
        return chunk(
            "DefinitionProperties",
            [*content, Item("Date", Type.DATE, NEW_YEAR_2025)],
            chunk("Revisions", items(RevisionCount=0)),
            chunk(
                "Projection", [Item("Target", Type.DRAWING_POINT, (0, 0)), Item("Zoom", Type.SINGLE, 0.75)]
            ),
            chunk("Views", items(ViewCount=0)),
        )


def _frame(group: Group) -> Chunk:
    content = items(
        Border=1,
        Description="A group of Grasshopper objects",
        InstanceGuid=uuid5(group.parts[0].guid, "group"),
        Name="Group",
        NickName=group.title,
    )
    content += guid_list("ID", "ID_Count", (part.guid for part in group.parts))
    return chunk(
        "Container", [*content, Item("Colour", Type.DRAWING_COLOR, GROUP_COLOUR)], chunk("Attributes")
    )


def _width(stack: Sequence[Part]) -> float:
    return max(part.size[0] for part in stack)


def _height(stack: Sequence[Part]) -> float:
    return sum(part.size[1] + PART_GAP for part in stack) - PART_GAP
