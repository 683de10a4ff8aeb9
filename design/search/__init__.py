"""Many designs: sweeps, and searches for the best."""
