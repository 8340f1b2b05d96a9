"""Writes a test from a captured call. `script.py` shows the whole way."""
