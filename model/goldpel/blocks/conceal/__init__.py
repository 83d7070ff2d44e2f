"""Filling in lost pixels."""
