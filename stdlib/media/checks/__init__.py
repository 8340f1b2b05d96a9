"""What the procedures of `Media` wait for, and how each says that it has failed."""
