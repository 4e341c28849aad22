"""A config joined with its traffic and its surroundings, once, for every job."""
