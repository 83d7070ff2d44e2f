"""Frames, fields, planes and siting; files, test patterns and metrics."""
