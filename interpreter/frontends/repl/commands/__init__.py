"""The REPL's commands, which start with a colon.

`table` lists them, and the other files hold them by subject. Each works on the `Shell` that it is
given.
"""
