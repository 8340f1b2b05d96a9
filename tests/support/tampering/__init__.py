"""Asks whether a suite notices faults in its stand-in's messages, and accepts legal variations.

A test case runs once as it is. `faults` and `variations` then derive tamperings from each SIP
message that the stand-in sent, and the test case runs again with each. SIP is read and written here
as plain text, so that no mistake of the product's own stack can hide. `checks` has the test that
each suite derives from, and `python tests/support/tampering SUITE` runs every tampering by hand.
"""
