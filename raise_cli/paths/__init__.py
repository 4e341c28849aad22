"""From what is in sight to links: the loss and the σ of each path, by the radio model."""
