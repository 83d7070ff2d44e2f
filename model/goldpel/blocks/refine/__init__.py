"""Wu's iterative refinement, which serves `conceal`, `scale` and `retime`."""
