"""Types for the XML bodies that IMS tests use (TS 34.229-3 annex G). It is all TTCN-3."""
