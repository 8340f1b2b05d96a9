"""What the tests that run SIP scripts share."""

import socket

BAD_NETWORK = 'loss := 0.1\nrepeat := 0.1\nreorder := 0.1\ndelay := "0.001..0.05"\n'


def free_address(host="127.0.0.1"):
    """HOST:PORT, free just now for both UDP and TCP."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for _ in range(50):
        with socket.socket(family, socket.SOCK_DGRAM) as udp, socket.socket(family) as tcp:
            udp.bind((host, 0))
            port = udp.getsockname()[1]
            try:
                tcp.bind((host, port))
            except OSError:
                continue
            return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    raise AssertionError("no free port")
