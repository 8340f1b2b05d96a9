"""Finds passwords and keys, so that no message or report shows them.

A secret is known by its name (`names.py`), and then found by its value (`values.py`). An error
also quotes text that has no value yet, and may not even parse, so `scripts.py` and
`configurations.py` find the secrets in that.
"""
