"""Where servers and panels may stand: what is on the ground, the user's lists, and proposed sites."""
