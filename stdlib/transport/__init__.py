"""Plain UDP and TCP ports, and what the binary protocols above them share."""
