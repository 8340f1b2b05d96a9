"""SIP over UDP, TCP, TLS (RFC 3261 clause 18) and WebSocket, on whichever network the run has."""
