"""Demand from EnergyPlus: one model for each building, run in worker processes."""
