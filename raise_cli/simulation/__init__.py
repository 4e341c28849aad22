"""Tasks in time: frames, arrivals, queues, policies, and a bound on all of them."""
