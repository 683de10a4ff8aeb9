"""What runs inside Rhino, and the writer of Grasshopper files."""
