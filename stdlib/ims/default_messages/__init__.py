"""The default contents of a UE's messages (TS 34.229-1 V14.7.0 annex A), as tables.

`registration.py`, `requests.py`, `responses.py` and `speech.py` have the tables, with the annex's
own conditions in its own order. `functions.py` finds those of a message, and applies them.
"""
