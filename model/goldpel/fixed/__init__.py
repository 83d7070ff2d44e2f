"""Fixed-point arithmetic: formats, rounding, signals with proven ranges, named nodes."""
