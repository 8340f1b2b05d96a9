"""HTTP/1.1 as client and server, with TLS, digest and GBA."""
