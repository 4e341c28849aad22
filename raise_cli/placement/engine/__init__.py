"""Compiled kernels behind one Evaluator: placements, whole grids, and bounds on boxes."""
