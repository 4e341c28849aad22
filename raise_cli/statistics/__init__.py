"""How far a throughput can be trusted: intervals, and traffic that was held out."""
