"""Functions, altsteps, test cases and their statements (clauses 16 to 20, 23 and 24).

`statements` takes any statement and hands it on, here or to another of the checker's folders.
"""
