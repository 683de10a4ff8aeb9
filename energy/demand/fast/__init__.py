"""The fast demand engine: an hourly model of each storey, calibrated against EnergyPlus."""
