"""Expressions: operators, references, calls and predefined functions (clause 7, annex C).

`expressions` takes any expression and hands it to the file for its kind, here or in another of the
checker's folders.
"""
