"""One file per technology. Each has a `build` that adds it to the hub."""

from morphohub.energy.hub.technologies import battery, boiler, chiller, chp, grid, heat_pump, heat_store, pv

# Order matters twice: the CHP must know all that takes heat in, and the grid all that generates.
TECHNOLOGIES = {
    "pv": pv.build,
    "boiler": boiler.build,
    "heat_pump": heat_pump.build,
    "chiller": chiller.build,
    "battery": battery.build,
    "heat_store": heat_store.build,
    "chp": chp.build,
    "grid": grid.build,
}
