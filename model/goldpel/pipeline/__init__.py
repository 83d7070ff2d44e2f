"""Parse, check and run a chain of blocks."""
