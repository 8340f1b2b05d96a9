"""From source files to Python code, through the cache.

`build` has `dsl` check what has changed and `codegen` translate it. `recheck` is the short way that
`ttcn check` takes after an edit. This folder uses `dsl`, and `runtime` for the names and formats
that generated code must keep to.
"""
