"""The syntax tree: what was written, with no name resolved.

`nodes` has statements and expressions, and `definitions` has modules, definitions and types. This
folder uses only `text`.
"""
