"""SIP: the TTCN-3 library, and the codec, transports, transactions and dialogs under it."""
