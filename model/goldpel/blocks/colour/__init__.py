"""Chroma resampling, and conversion between YCbCr and RGB."""
