"""Compiling kernels with Numba, and running them on threads."""
