"""What each name stands for: modules, imports and scopes.

`definitions` resolves a definition when it is first needed, with the help of the checker's other
folders.
"""
