"""Calibrate and check the estimate of cost: `python -m benchmarks.cost_model`."""
