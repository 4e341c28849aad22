"""Geometry alone: one index of walls and vehicles, and what a point sees of it."""
