"""Checks a file again after an edit, at the cost of only the routine that has changed.

`analysis` is the way in. It uses the parser and the checker.
"""
