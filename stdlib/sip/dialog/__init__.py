"""Dialog state (RFC 3261 clause 12), learnt by watching what is sent and received. No I/O.

A TTCN-3 `Dialog` only names this state, so it is right whether a message went through a library
procedure or through the test's own `send` and `receive`.
"""
