"""DHCPv4 and DHCPv6, with the options for finding a P-CSCF."""
