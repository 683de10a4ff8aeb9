"""Massing: from solids, footprints and cells to storeys and exposed surfaces."""
