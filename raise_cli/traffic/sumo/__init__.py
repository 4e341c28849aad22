"""Running SUMO: the process, sampling through TraCI, the built-in road, users' scenarios and the cache."""
