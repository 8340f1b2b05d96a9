"""What the checker works out: types, symbols, and the checked tree.

The code generator reads these, and never the syntax tree. This folder uses `syntax` and `text`.
"""
