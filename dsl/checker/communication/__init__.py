"""Operations on components and ports (clauses 21 and 22).

`operations` finds out what `subject.operation` is about. The arguments are checked by `values` and
`matching`.
"""
