"""Finds passwords and keys, so that no message or report shows them.

A secret is known by its name (`names`), and then found by its value (`values`). An error also
quotes text that has no value yet, and may not even parse, so `scripts` and `configurations` find
the secrets in that. `patterns` finds those that an adapter describes. Of the interpreter, this
folder uses only `values` and `errors`.
"""
