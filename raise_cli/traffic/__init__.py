"""The Trace type, SUMO runs, and readers and writers of trace files."""
