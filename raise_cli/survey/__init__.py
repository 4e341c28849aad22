"""From traffic and buildings to a first config: the work of `raise init`."""
