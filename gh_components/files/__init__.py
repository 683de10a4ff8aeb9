"""Grasshopper's own files, written without Rhino: user objects (`.ghuser`) and canvases (`.ghx`)."""
