"""Type definitions, subtypes, and when a value of one type may stand for another (clause 6).

It uses `resolution` for names, and `values` for the expressions inside a type.
"""
