"""One panel's altitude and tilt: the `engine` that scores them, the `methods` that search, and what they find."""
