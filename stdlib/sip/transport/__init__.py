"""SIP over UDP, TCP and TLS (RFC 3261 clause 18), on whichever network the run has."""
