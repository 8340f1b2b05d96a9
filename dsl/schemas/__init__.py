"""Translates XML schemas into the text of TTCN-3 modules, by ETSI ES 201 873-9.

    <element name="note" type="string"/>    type XSD.String Note with { variant "element"; ... }

`lookup` is the way in, and is all that a run imports while no schema has changed. It uses `text`
and `cache`.
"""
