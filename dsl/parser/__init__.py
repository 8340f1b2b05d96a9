"""From text to the syntax tree, or to syntax errors.

`tokens` cuts the text, `parsing` runs the compiled grammar and recovers from errors, and `builder`
makes the nodes. This folder uses `grammar`, `syntax` and `text`.
"""
