"""Faulty bodies: the whole, a part, each line of SDP and each value in XML."""

import re

# The name of a change, a pattern for a line of SDP, and what replaces its match.
_SDP_FAULTS = [
    ("changed", r"^v=0", "v=1"),
    ("session changed", r"^(o=\S+ )", r"\g<1>7"),
    ("version raised", r"^(o=\S+ \S+ )(\d+)", lambda found: f"{found[1]}{int(found[2]) + 7}"),
    ("address changed", r"^(c=IN IP4 ).*", r"\g<1>127.0.0.99"),
    ("address zero", r"^(c=IN IP4 ).*", r"\g<1>0.0.0.0"),
    ("malformed", r"^([ocmt]=).*", r"\1?"),
    ("changed", r"^(b=\w+:)\d+", r"\g<1>7"),
    ("kind changed", r"^m=(\w+)", lambda found: "m=audio" if found[1] == "video" else "m=video"),
    ("port changed", r"^(m=\w+ )([1-9]\d*)", lambda found: f"{found[1]}{int(found[2]) + 100}"),
    ("port zero", r"^(m=\w+ )\d+", r"\g<1>0"),
    ("port opened", r"^(m=\w+ )0 ", r"\g<1>40100 "),
    ("protocol changed", r"^(m=.*)RTP/AVPF?", r"\1RTP/SAVP"),
    ("formats replaced", r"^(m=\w+ \d+ \S+) .*", r"\1 18"),
    ("format added", r"^(m=.*)", r"\1 18"),
    ("first format dropped", r"^(m=\w+ \d+ \S+) \d+ ", r"\1 "),
    ("encoding changed", r"^(a=rtpmap:\d+ )[^/]+", r"\1G729"),
    ("clock rate changed", r"^(a=rtpmap:\d+ [^/]+/)\d+", r"\g<1>44100"),
    ("changed", r"^(a=fmtp:\d+ \D*)\d+", r"\g<1>1"),
    ("changed", r"^(a=(?:max)?ptime:)\d+", r"\g<1>70"),
    ("made inactive", r"^a=(sendrecv|sendonly|recvonly)", "a=inactive"),
    ("made sendonly", r"^a=(sendrecv|recvonly|inactive)", "a=sendonly"),
    ("made sendrecv", r"^a=(sendonly|recvonly|inactive)", "a=sendrecv"),
    ("changed", r"^(a=(?:curr|des|conf):.* )(\w+)", lambda e: e[1] + _other_direction(e[2])),
]
# Leaving these out changes nothing (RFC 8866 clauses 6.6 and 6.7).
IMPLIED_LINE = re.compile(r"a=sendrecv|a=rtpmap:[08] PCM[UA]/8000(/1)?")


def changes(message):
    body = message.body
    if not body:
        return
    yield "body dropped", message.with_body("")
    yield "body garbled", message.with_body("garbled\r\n")
    if boundary := re.search(r'boundary="?([^";]+)', message["Content-Type"]):
        for part in re.findall(rf"(?s)--{re.escape(boundary[1])}\r\n.*?\r\n(?=--)", body):
            kind = re.search(r"Content-Type: *([^;\r]+)", part)[1]
            yield f"part {kind} dropped", message.with_body(body.replace(part, ""))
    if message.sdp:
        yield from ((f"SDP {name}", message.with_sdp(sdp)) for name, sdp in _sdp(message.sdp))
    yield from ((f"XML {name}", message.with_body(text)) for name, text in _xml(body))
    if "sipfrag" in message["Content-Type"]:
        yield "sipfrag: status changed", message.with_body(re.sub(r" \d{3} ", " 503 ", body))


def _other_direction(direction):
    return "sendrecv" if direction == "none" else "none"


def _sdp(sdp):
    lines = sdp.split("\r\n")
    for place, line in enumerate(lines[:-1]):
        kind = re.match(r"a=[\w-]+|b=\w+|.=", line)[0]
        before, after = lines[:place], lines[place + 1 :]
        if not IMPLIED_LINE.fullmatch(line):
            yield f"{kind} dropped", "\r\n".join(before + after)
        for change, pattern, other in _SDP_FAULTS:
            yield f"{kind} {change}", "\r\n".join([*before, re.sub(pattern, other, line), *after])
    yield "stream added", f"{sdp}m=video 40200 RTP/AVP 31\r\n"
    yield "stream dropped", sdp[: sdp.rfind("m=")]


def _xml(body):
    if not (root := re.search(r"<([\w:.-]+)[^>]*>(?s:.*)</\1>", body)):
        return
    yield "root renamed", re.sub(rf"(</?{re.escape(root[1])})(?=[\s>])", r"\1x", body)
    yield "not closed", body.replace(f"</{root[1]}>", "")
    yield "namespace changed", re.sub(r"""(xmlns(:\w+)?=["'])""", r"\1urn:other:", body)
    for found in re.finditer(r"<((?:\w+:)?([\w.-]+))[^<>]*>([^<>]+)</\1>", body):
        other = {"0": "1", "1": "0", "true": "false", "false": "true"}.get(found[3], "other")
        yield f"{found[2]} changed", body[: found.start(3)] + other + body[found.end(3) :]
        yield f"{found[2]} dropped", body[: found.start()] + body[found.end() :]
    for found in re.finditer(r"""\s(?!xmlns)([\w-]+)=["']([^"']*)""", body):
        if found.start() > root.start():
            yield f"{found[1]} changed", f"{body[: found.start(2)]}other{body[found.end(2) :]}"
