"""SMS over IP: the RP and TP layers, and their transport in SIP."""
