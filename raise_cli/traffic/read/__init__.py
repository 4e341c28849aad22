"""Reading trace files. A reader for each format fills a Recording, and assemble.py makes a Trace of it."""
