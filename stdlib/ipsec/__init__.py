"""ESP in transport mode for UDP, in user space, as TS 33.203 uses it."""
