"""TTCN-3 values and templates at run time.

A value is plain Python data and carries no type; whoever needs the type is handed a `Type`.

    integer, float, boolean     int, float, bool
    (universal) charstring      str
    octetstring                 bytes
    bitstring, hexstring        str of digits: "0110", "1AF" (upper case)
    enumerated, verdicttype     str: the label
    record, set                 dict; an omitted field has no key
    union, anytype              dict with one key
    record of, set of, array    list
    map                         dict
    objid                       tuple of int
    null                        None

A template is the same data with `Matcher` objects anywhere inside it. Data is shared freely, so
only its sole holder may change it in place (`updates.py`).

Of the interpreter, this folder uses only `errors`.
"""
