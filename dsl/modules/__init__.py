"""Finds the files of a program: the user's modules, and those of the installed libraries.

It scans for `module` and `import` without parsing, so that a run with a warm cache needs no parser.
It uses `text`, `preprocessor`, `schemas` and `cache`.
"""
