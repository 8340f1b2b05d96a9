"""The XCAP server of TS 34.229-3 clauses 5.5 and 6.5 (RFC 4825)."""
