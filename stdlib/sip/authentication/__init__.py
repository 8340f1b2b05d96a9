"""Digest and AKA authentication, for both sides. No I/O."""
