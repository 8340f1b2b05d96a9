"""From source text to a checked program.

`project` is the pipeline: `modules` finds the files, `parser` builds the tree of `syntax`, and
`checker` turns that into the tree of `semantics`. `editing` and `highlighting` serve editors and
the REPL. Nothing here imports the interpreter. docs/architecture.md draws the layers.
"""
