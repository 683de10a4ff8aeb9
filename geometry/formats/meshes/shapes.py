"""From the triangles of an OBJ or STL file to buildings or context."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from morphohub.common.arrays import Floats, Ints
from morphohub.common.errors import InputError
from morphohub.geometry.attributes import USE, stated
from morphohub.geometry.formats.account import Account
from morphohub.geometry.formats.groups import chosen_groups, quoted, with_parts_joined
from morphohub.geometry.formats.meshes.up_axis import evident_up_axis, with_z_up
from morphohub.geometry.formats.open_faces import floor_plates, note_undersides
from morphohub.geometry.formats.reading import Reading, ReadOptions
from morphohub.geometry.massing.build import MAX_TRIANGLES
from morphohub.geometry.massing.drawn_floors import flat_plate
from morphohub.geometry.solids.bodies import Mesh, Shape
from morphohub.geometry.solids.faces import area_vectors
from morphohub.geometry.solids.loose_faces import assemble, connected_parts, members_by_group
from morphohub.geometry.solids.mesh_repair import solids_of

MOST_FACES = 500_000
"""This limit is assumed."""
_AUTOMATIC_NAME = re.compile(
    r"(?i)(mesh|group|object|obj|model|default|cube|box|solid|shape|body|component|layer|ascii|stl|untitled|"
    r"walls?|roofs?|floors?|faces?|none|\(null\))?[\W\d_]*|(exported|created|generated) .*"
)


@dataclass(frozen=True)
class Part:
    """The faces of one group that have one material."""

    path: str
    material: str = ""

    @property
    def name(self) -> str | None:
        names = reversed(self.path.split("::"))
        return next((name for name in names if not _AUTOMATIC_NAME.fullmatch(name)), None)


def check_face_count(count: int, source: str) -> None:
    if count > MOST_FACES:
        raise InputError(
            f"{source} has {count:,} faces, and the limit is {MOST_FACES:,}; mesh more coarsely."
        )


def reading_of(
    triangles: Floats,
    part_numbers: Ints,
    parts: Sequence[Part],
    scale: float,
    usually_y_up: bool,
    options: ReadOptions,
    account: Account,
) -> Reading:
    """Stand the model up, choose its groups, and close its solids. The triangles are in metres."""
    if not len(triangles):
        raise InputError(f"{account.source} holds no faces that have an area.")
    if _up_axis(triangles, usually_y_up, options, account) == "y":
        triangles = with_z_up(triangles)
    paths = tuple(dict.fromkeys(part.path for part in parts))
    layers = chosen_groups(paths, options, account)
    chosen = set(layers)
    pieces = [
        (part, Mesh(triangles[members]))
        for members in members_by_group(part_numbers)
        if (part := parts[part_numbers[members[0]]]).path in chosen
    ]
    if not pieces:
        raise InputError(f"{account.source} has no group left for the {options.role}; choose with --layer.")
    shapes = (_buildings if options.role == "building" else _context)(pieces, scale, account)
    return account.reading(shapes, layers=layers, all_layers=paths)


def _up_axis(triangles: Floats, usually_y_up: bool, options: ReadOptions, account: Account) -> str:
    if options.up_axis:
        return options.up_axis
    evident = evident_up_axis(triangles, usually_y_up)
    axis = evident or ("y" if usually_y_up else "z")
    if evident != "z" or usually_y_up:
        height_m = np.ptp(triangles[..., "xyz".index(axis)])
        account.assume(
            f"{axis.upper()} is taken to be up in {account.source}, which makes it {height_m:,.1f} m high; "
            "set massing.up_axis to change that."
        )
    return axis


def _label(part: Part, source: str) -> str:
    return f"'{part.name}' in {source}" if part.name else f"an object in {source}"


def _context(pieces: list[tuple[Part, Mesh]], scale: float, account: Account) -> list[Shape]:
    """Part the context into its objects, so that far ones can be left out and near ones share walls."""
    groups: dict[str, list[Floats]] = {}
    for part, mesh in pieces:
        groups.setdefault(part.path, []).append(mesh.triangles)
    return [
        Shape(mesh, _label(Part(path), account.source), Part(path).name, metres_per_unit=scale)
        for path, triangles in groups.items()
        for mesh in connected_parts(Mesh(np.concatenate(triangles)))
    ]


def _buildings(pieces: list[tuple[Part, Mesh]], scale: float, account: Account) -> list[Shape]:
    source, most = account.source, min(MAX_TRIANGLES.values())
    if (count := sum(len(mesh.triangles) for _, mesh in pieces)) > most:
        raise InputError(
            f"{source} has {count:,} triangles, and buildings may have {most:,}; export only the massing."
        )
    # A material such as `Flats` tells the use, but one such as `Shop window` does not.
    uses = [(part.material,) if account.vocabulary.whole(part.material) else () for part, _ in pieces]
    kinds = [(part.path, use) for (part, _), use in zip(pieces, uses, strict=True)]
    assembly = assemble([mesh for _, mesh in pieces], kinds)
    note_undersides(assembly, account)
    loose = [(n, patch) for n, mesh in assembly.left_over for patch in connected_parts(mesh)]
    level = {at: plate for at, (_, mesh) in enumerate(loose) if (plate := flat_plate(mesh))}
    floors = [list(level)[n] for n in sorted(floor_plates(list(level.values())))]
    bodies = [(solid.piece, solid.body) for solid in assembly.solids]
    bodies += [(loose[at][0], level[at]) for at in floors]
    if not bodies:
        # This names a loose edge.
        solids_of(Mesh(np.concatenate([mesh.triangles for _, mesh in pieces])), f"the model in {source}")
        raise InputError(f"{source} holds no closed solid; close it, since a building must be one.")
    if unused := [loose[at] for at in sorted(set(range(len(loose))) - set(floors))]:
        area_m2 = sum(np.linalg.norm(area_vectors(mesh.triangles), axis=1).sum() for _, mesh in unused)
        names = quoted(pieces[n][0].path for n, _ in unused)
        account.assume(
            f"Skipped in {source}: {area_m2:,.0f} m² of faces that close no solid"
            + (f", in {names}." if names else ".")
        )
    shapes = []
    for n, body in bodies:
        part = pieces[n][0]
        attributes = stated({USE.name: account.use_of(uses[n], layer=part.path)})
        name = part.name if np.ptp(body.bounds[:, 2]) else None
        shapes.append(Shape(body, _label(part, source), name, attributes, scale))
    return with_parts_joined(shapes, account)
