"""Stops a run, shows what it is doing, and lets it go on. It reads and prints nothing itself.

Code for the debugger is generated apart from the cache, with a call before each statement
(`stop_points`). A run has a greenlet of its own, and stops by switching to the prompt's
(`execution`). It does so only where no adapter is in the middle of its work, so adapters can go on
meanwhile. This folder uses `session`, `reports` and the layers below them.
"""
