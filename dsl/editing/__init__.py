"""What editors and the REPL need for a text that is still being typed.

A run never uses this folder. It may use every other part of `dsl`.
"""
