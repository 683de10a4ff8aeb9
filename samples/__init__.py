"""Studies that run as they are, one to a folder."""
