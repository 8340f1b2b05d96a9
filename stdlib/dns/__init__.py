"""DNS over UDP: types, their codec, a port, and a server's answers."""
