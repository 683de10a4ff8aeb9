"""Is a deep, low office or a slim, tall one cheaper to run? Usage: `python sweep_slabs.py`."""

from compas.geometry import Box, Frame

from morphohub.design import Study, sweep, write_batch_outputs

FLOOR_AREA_M2 = 4_000


def slab(values: dict) -> list[Box]:
    """Any function from the variables to COMPAS geometry will do. This one keeps the floor area."""
    depth_m, height_m = values["depth_m"], 4 * values["storeys"]
    length_m = FLOOR_AREA_M2 / values["storeys"] / depth_m
    return [Box(length_m, depth_m, height_m, Frame([40, 40, height_m / 2]), name="Slab")]


# A name with a dot is a study key; the others go only to the function.
variables = {"depth_m": [14, 24], "storeys": [3, 6], "glazing.ratio": [0.3, 0.6]}
swept = sweep(Study.load("four-offices"), variables, slab)

for design in sorted(swept.designs, key=lambda design: -design.score):
    print(design.variables, f"{design.cost.total:,.0f} {design.currency} a year")
write_batch_outputs(swept, "morphohub-out/slabs")
