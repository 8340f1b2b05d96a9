"""SIP messages to and from the values of `SIP_Types`, with no I/O.

messages.decode(data) -> Decoded(value, types)
    One datagram or one framed message. It never raises: what is not SIP becomes an
    `UndecodableMessage`. `types` are the `Module.Type` names that the value can be received as.
messages.encode(value, raw=False) -> bytes
    A `Request`, `Response` or `RawMessage`. Raises `PluginError` for what cannot be sent.
messages.label(value) -> str
    "INVITE", "180 Ringing".
start_lines.method_name(request) -> str
bodies.body_bytes(value) -> bytes
    For `auth-int`.
framing.Framer().feed(data) -> list[bytes]
    Cuts a stream into messages and keep-alives (`framing.PING`). See there for broken streams.
uris.parse_uri(text), uris.write_uri(uri), parameters.find(params, name)
wording.explain(difference) -> str | None
"""
