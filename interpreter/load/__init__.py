"""Runs one test case many times at once, for `ttcn load` and for Locust.

`engine` holds the executions, `pacing` says when each starts, and `generator` joins the two and
counts. `workers` runs several generators. It uses `session` and `reports`.
"""
