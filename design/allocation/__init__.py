"""PV and wind turbines on a map of parcels, at the least cost per kWh."""
