"""Physics: weather, sun, demand and the energy hub."""
