"""Turns the checked tree into Python `ast` nodes, with a file for each kind of construct.

`units.generate` is the way in. This folder reads `dsl.semantics`, and takes a few constants from
`runtime` and `values`.
"""
