"""The SIP messages of a capture or a log. `trace.py` reads a file and gives its calls."""
