"""Word-length search, cost estimates, synthesis and the report."""
