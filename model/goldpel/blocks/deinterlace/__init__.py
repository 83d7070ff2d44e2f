"""Deinterlacers."""
