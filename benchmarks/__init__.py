"""Speed, memory and quality figures. Run `make bench`, or `make bench ONLY="engine scaling"`."""
