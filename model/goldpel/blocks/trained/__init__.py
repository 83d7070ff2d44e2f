"""Trained filters: classify a neighbourhood, look up that class's weights, and filter."""
