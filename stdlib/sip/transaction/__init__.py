"""Transactions (RFC 3261 clause 17, RFC 6026), and the repeats that end at ACK or PRACK."""
