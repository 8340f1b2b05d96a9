"""Telephone audio: 8,000 samples a second, each a signed 16-bit number."""
