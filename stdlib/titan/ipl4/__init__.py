"""The port IPL4asp_PT for UDP, TCP and TLS, and its external functions."""
