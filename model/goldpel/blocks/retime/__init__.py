"""Frame-rate conversion."""
