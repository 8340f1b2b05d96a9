"""Other ways to say the same (RFC 3261 clause 7.3), and what a network or a peer may add."""

import re
from functools import partial

from support.tampering import added_requests
from support.tampering.body_faults import IMPLIED_LINE
from support.tampering.message import items
from support.tampering.wire import Tampering, replacing

_COMPACT = {
    "Accept-Contact": "a", "Referred-By": "b", "Content-Type": "c", "From": "f", "Call-ID": "i",
    "Supported": "k", "Content-Length": "l", "Contact": "m", "Event": "o", "Refer-To": "r",
    "To": "t", "Allow-Events": "u", "Via": "v", "Session-Expires": "x",
}  # fmt: skip
_SETS = ("Allow", "Supported", "Require", "Accept", "Recv-Info")
_LISTS = (*_SETS, "Via", "Route", "Record-Route", "Feature-Caps", "P-Asserted-Identity")
_ADDRESSES = ("From", "To", "Contact", "P-Asserted-Identity")
_WITH_PARAMETERS = ("Via", "From", "To", "Contact", "Content-Type", "Subscription-State")
_SHORT_DELAY = 0.02


def _renamed(rename, message):
    return message.with_headers((rename(name), value) for name, value in message.headers)


def _edited(names, pattern, other, message):
    return message.with_headers(
        (name, re.sub(pattern, other, value) if name in names else value)
        for name, value in message.headers
    )


def _outside_quotes(names, pattern, change):
    """Leaves quoted strings and URIs as they are."""
    either = rf'"[^"]*"|<[^>]*>|({pattern})'
    return partial(_edited, names, either, lambda e: change(e[1]) if e[1] else e[0])


def _with_colon(colon, message):
    lines = [message.start, *(f"{name}{colon}{value}" for name, value in message.headers)]
    return "\r\n".join([*lines, "", message.body]).encode("latin-1")


def _reordered(message):
    """The lines of one header keep their order."""
    names = message.names
    return message.with_headers(sorted(message.headers, key=lambda each: -names.index(each[0])))


def _split(message):
    return message.with_headers(
        (name, item)
        for name, value in message.headers
        for item in (items(value) if name in _LISTS and value else [value])
    )


def _joined(names, arrange, message):
    for name in names:
        if message[name]:
            message = message.with_header(name, ",".join(arrange(items(message[name]))))
    return message


def _with_other_phrase(phrase, message):
    return message.with_start(f"SIP/2.0 {message.status} {phrase}") if message.status else message


def _in_requests(change, message):
    return message if message.status else change(message)


def _in_sdp(pattern, other, message):
    return message.with_sdp(re.sub(pattern, other, message.sdp))


def _with_case_swapped(found):
    return found[1] + found[2].swapcase()


def _with_attributes_reversed(found):
    return "".join(reversed(found[0].splitlines(keepends=True)))


def _with_address_in_streams(message):
    session, *streams = re.split(r"(?m)^(?=m=)", message.sdp)
    address = re.search(r"c=.*\n", session)
    if not address or not streams or any("\nc=" in each for each in streams):
        return message
    moved = (each.replace("\n", f"\n{address[0]}", 1) for each in streams)
    return message.with_sdp(session.replace(address[0], "") + "".join(moved))


def _in_xml(pattern, other, message):
    if not message["Content-Type"].endswith("xml"):
        return message
    return message.with_body(re.sub(pattern, other, message.body))


def _in_multipart(message):
    if message["Content-Type"] != "application/sdp":
        return message
    part = f"--part\r\nContent-Type: application/sdp\r\n\r\n{message.body}\r\n--part--\r\n"
    return message.with_body(part, 'multipart/mixed; boundary="part"')


def _with_namespace_prefix(message):
    if message.body.count("xmlns") != 1:
        return message
    prefixed = _in_xml(r"<(/?)([\w.-]+)(?=[\s/>])", r"<\1p:\2", message)
    return _in_xml("xmlns=", "xmlns:p=", prefixed) if "xmlns=" in message.body else message


_OF_HEADERS = {
    "header names in lower case": partial(_renamed, str.lower),
    "header names in upper case": partial(_renamed, str.upper),
    "compact header names": partial(_renamed, lambda name: _COMPACT.get(name, name)),
    "headers in reverse order": _reordered,
    "folded headers": partial(_with_colon, ":\r\n\t"),
    "folded lists": _outside_quotes(_LISTS, ", ", lambda _: ",\r\n "),
    "space before colons": partial(_with_colon, " \t:  "),
    "no space after colons": partial(_with_colon, ":"),
    "space around parameters": _outside_quotes(_WITH_PARAMETERS, "[;=]", " {} ".format),
    "parameter names in upper case": _outside_quotes(_WITH_PARAMETERS, r";[a-z]+", str.upper),
    "media type in upper case": partial(
        _edited, ["Content-Type"], "^[^;]+", lambda e: e[0].upper()
    ),
    "transport in lower case": partial(_edited, ["Via"], r"/(UDP|TCP)", lambda e: e[0].lower()),
    "split lists": _split,
    "joined lists": partial(_joined, _LISTS, list),
    "sets in reverse order": partial(_joined, _SETS, reversed),
    "leading zeros": partial(_edited, ["CSeq", "Content-Length", "Max-Forwards"], "^", "00"),
    "display names": partial(_edited, _ADDRESSES, "^<", r'"A, \\"B\\"" <'),
    "hosts in upper case": partial(_edited, _ADDRESSES, r"@[\w.-]+", lambda e: e[0].upper()),
    "addresses without brackets": partial(_edited, ["From", "To"], r"^<([^;,?>]*)>", r"\1"),
    "XML with a character set": partial(_edited, ["Content-Type"], "xml$", "xml;charset=UTF-8"),
    "XML with a namespace prefix": _with_namespace_prefix,
    "SDP in a multipart": _in_multipart,
    "unknown header": lambda message: message.with_header("X-Unknown", 'a;b="c, d"'),
    "product name": lambda e: e.with_header(
        "Server" if e.status else "User-Agent", "Other/1.0 (x)"
    ),
    "unknown Contact parameter": partial(_edited, ["Contact"], "(?<=[^*])$", ";unknown=1"),
    "unknown Via parameter": partial(_in_requests, partial(_edited, ["Via"], "$", ";unknown")),
    "unknown option supported": partial(_edited, ["Supported"], "(?<=.)$", ", unknown"),
    "other reason phrase": partial(_with_other_phrase, "As You Like It"),
    "empty reason phrase": partial(_with_other_phrase, ""),
    "no Content-Length": lambda e: e.without("Content-Length") if e.is_over_udp else e,
    "XML with other white space": partial(_in_xml, r">\s*<(?!/)", ">\r\n  <"),
    "XML with a comment": partial(_in_xml, r"(</[^>]+>\s*)$", r"<!-- a comment -->\1"),
}
# These go into every message, since SDP under one version must stay the same (RFC 3264 clause 8).
_OF_SDP = {
    "encoding names in other case": partial(_in_sdp, r"(a=rtpmap:\d+)(.*)", _with_case_swapped),
    "attributes in reverse order": partial(_in_sdp, r"(?m)(^a=.*\n)+", _with_attributes_reversed),
    "implied lines left out": partial(_in_sdp, rf"(?m)^({IMPLIED_LINE.pattern})\r\n", ""),
    "one channel left out": partial(_in_sdp, r"(a=rtpmap:.*/\d+)/1\r", "\\1\r"),
    "other session name": partial(_in_sdp, r"(?m)^s=.*\r", "s=A call\r"),
    "other origin": partial(_in_sdp, r"(?m)^o=\S+ ", "o=other 7"),
    "unknown attribute": partial(_in_sdp, r"(?m)^t=.*\n", r"\g<0>a=x-unknown:1\r\n"),
    "address in each stream": _with_address_in_streams,
}


def variations_of(points):
    everywhere = _OF_HEADERS | {f"SDP with {name}": each for name, each in _OF_SDP.items()}
    for name, vary in everywhere.items():
        if any(vary(point.message) != point.message for point in points):
            yield Tampering(name, True, None, lambda message, vary=vary: [vary(message)])
    yield Tampering("delayed", True, None, lambda message: [(_SHORT_DELAY, message)])
    yield Tampering("repeated", True, None, lambda message: [message] * (1 + message.is_over_udp))
    for point in points:
        message = point.message
        for name, vary in _OF_HEADERS.items():
            if vary(message) != message:
                yield replacing(point, name, vary(message), is_legal=True)
        for name, sent in _company(point):
            yield replacing(point, name, *sent, is_legal=True)
        is_repeated = message.method != "ACK" and not 0 < message.status < 200
        if is_repeated and message.is_over_udp:
            yield Tampering("lost once", True, point, lambda _: [], spares_repeats=True)
        yield from added_requests.harmless(point, points[point.position :])


def _company(point):
    message = point.message
    yield "after a keep-alive", [b"\r\n\r\n", message]
    yield "delayed", [(_SHORT_DELAY, message)]
    if message.is_over_udp:
        yield "repeated", [message, message]
        yield "repeated later", [message, (0.2, message)]
    if message.status == 100:
        yield "left out", []
    if message.status <= 100 or message.method != "INVITE":
        return
    bare = message.with_body("").without("RSeq", "Require")
    kept = ("Via", "From", "To", "Call-ID", "CSeq", "Content-Length")
    trying = bare.with_headers(each for each in bare.headers if each[0] in kept)
    yield "after an extra 100", [trying.with_start("SIP/2.0 100 Trying"), message]
    if message["Contact"] and "re-" not in point.label:
        for start in ("180 Ringing", "183 Session Progress"):
            yield f"after an extra {start[:3]}", [bare.with_start(f"SIP/2.0 {start}"), message]
