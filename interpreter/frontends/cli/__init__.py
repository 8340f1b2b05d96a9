"""The `ttcn` command, with a file for each subcommand. `main` is the way in.

A subcommand imports what it needs only when it runs, to keep start-up short. It gets its session
from `session.loading`, and attaches `reports`.
"""
