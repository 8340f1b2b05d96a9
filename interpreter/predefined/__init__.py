"""The predefined functions of TTCN-3 (ES 201 873-1 annex C).

They are plain functions of values, and use only `values` and `errors`. Those that need a codec are
in `runtime/encoding.py`.
"""
