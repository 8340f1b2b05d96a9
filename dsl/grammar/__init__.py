"""The textX grammar of TTCN-3, and the parser that is compiled from it.

`ttcn3.tx` is the grammar, `compiler` writes a recursive-descent parser from its metamodel, and
`loading` keeps that in the cache. This folder uses only `cache`.
"""
