"""The observers of a run that write its results: console, HTML, JUnit, JSON and pcap.

Each listens to `events`, and none changes the run. They read `runtime` and `configuration` to
explain what happened, and use `masking` to keep secrets out.
"""
