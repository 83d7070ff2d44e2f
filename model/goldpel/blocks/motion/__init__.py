"""Motion estimation and compensation."""
