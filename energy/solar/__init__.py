"""Hourly sun on roofs and walls."""
