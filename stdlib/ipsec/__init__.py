"""ESP in transport mode for UDP and TCP, in user space, as TS 33.203 uses it."""
