"""Captures and pasted logs of SIP: `ttcn inspect` and `ttcn convert`.

packets/      a capture file -> UDP datagrams and TCP data, for any protocol above them
messages/     those, or a log -> SIP messages, grouped by Call-ID
hops.py       one call -> the hops that it took
findings.py   one hop -> the monitor's findings that a lost packet cannot explain
conversion/   one call -> the text of a test
plugins.py    the entry points
"""
