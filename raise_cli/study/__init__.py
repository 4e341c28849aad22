"""The jobs that commands and the Python API run, their results on disk, statistics and sweeps."""
