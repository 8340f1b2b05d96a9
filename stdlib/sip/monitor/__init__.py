"""The SIP monitor: it holds every message that a user agent sends or receives against the RFCs.

It does no I/O and reads no clock. It shares only the codec with the stack, and keeps its own view
of transactions, dialogs and offers, so that a mistake in the stack cannot hide itself.

`rules.py` is the table of rules, and `monitor.py` leads a message through the checks. A finding
must be true even if the network loses, repeats or reorders messages. Where that or a proxy could
explain what was seen, there is no finding.
"""
