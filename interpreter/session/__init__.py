"""Loads a suite, and runs its test cases and control parts one after another.

Every front end gets its `Session` from `loading`. This folder uses `compiler`, `runtime` and
`configuration`. It prints nothing: the front end attaches `reports` to the session's events.
"""
