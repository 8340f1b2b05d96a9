"""Time and the network, as adapters get them: real, or simulated in memory.

`contract` says what a network offers. `sockets` and `simulated` are the two kinds, and `tampered`
changes what the simulated one carries. This folder uses only `errors`.
"""
