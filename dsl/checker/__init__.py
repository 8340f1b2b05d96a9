"""Resolves names and types, and turns the syntax tree into the checked tree.

`passes.check` is the way in. Each construct is checked in the file for its subject. Those files
call one another as the language nests, so they import one another as modules. This folder uses
`semantics`, `parser` and the layers below them.
"""
