"""Changes to one message that a system under test must not make."""

import re

from support.tampering import added_requests, body_faults
from support.tampering.message import items
from support.tampering.wire import Tampering, replacing

_USER = r"(sips?:)[^@>;, ]+@|(tel:)[^;>, ]+"
_HOST = r"(sips?:(?:[^@>;, ]+@)?)[^:;>, ]+"

# For each header: the name of a change, a pattern and what replaces its first match.
_ADDRESS = [("malformed", r"<sip:|<tel:", "<<")]
_TAGGED = [("tag dropped", r";tag=[^;]+", ""), ("tag changed", r";tag=", ";tag=x"), *_ADDRESS]
_NUMBER = [("raised", r"^\d+", lambda found: str(int(found[0]) + 7)), ("malformed", r"^\d+", "x")]
_ROUTE = [*_ADDRESS, ("host changed", _HOST, r"\1other.example")]
_HEADER_FAULTS = {
    "Via": [
        ("transport changed", r"/(UDP|TCP)", lambda e: "/TCP" if e[1] == "UDP" else "/UDP"),
        ("branch dropped", r";branch=[^;]+", ""),
        ("branch without cookie", "z9hG4bK", ""),
        ("malformed", "SIP/2.0/", ""),
    ],
    "From": _TAGGED,
    "To": _TAGGED,
    "Call-ID": [("changed", "^", "x")],
    "CSeq": [("method changed", r"[A-Z]+", "PUBLISH"), *_NUMBER],
    "Max-Forwards": [("malformed", r"\d+", "many"), ("zero", r"\d+", "0")],
    "Contact": _ADDRESS,
    "Route": _ROUTE,
    "Record-Route": _ROUTE,
    "RSeq": _NUMBER,
    "RAck": [*_NUMBER, ("CSeq changed", r" \d+ ", " 77 ")],
    "Expires": [("changed", r"\d+", lambda e: "0" if int(e[0]) else "60"), _NUMBER[1]],
    "Content-Type": [("changed", r"^[^;]+", "text/html")],
    "Content-Length": [("too long", r"\d+", lambda found: str(int(found[0]) + 40))],
}
_ANY_HEADER = [("changed", r"\w+", lambda e: str(int(e[0]) + 7) if e[0].isdigit() else "other")]
# The parameters of these have their own changes above, or are the sender's choice.
_WITH_FREE_PARAMETERS = {"Via", "From", "To", "Route", "Record-Route", "Content-Type"}


def faults_of(points):
    last_of_body = [each for each in points if each.phase == "body"][-1:]
    for point in points:
        message = point.message
        changed = [*_start_lines(message), *_headers(message), *body_faults.changes(message)]
        yield from (replacing(point, name, each) for name, each in changed if each != message)
        # RFC 3261 clause 17.2.1: 100 Trying is optional.
        if message.status != 100:
            yield Tampering("dropped", False, point, lambda _: [])
        yield from _refusals(point)
        yield from added_requests.misplaced(point)
        yield from added_requests.unexpected(point, is_last=point in last_of_body)


def _refusals(point):
    message = point.message
    if 100 < message.status < 300:
        bare = message.with_body("").without("RSeq", "Require")
        refusal = bare.with_start("SIP/2.0 500 Added")
        yield replacing(point, "followed by a refusal", message, refusal)


def _other_user(text):
    return re.sub(_USER, lambda e: f"{e[1]}other@" if e[1] else "tel:+15550199", text, count=1)


def _start_lines(message):
    status = message.status
    yield "version changed", message.with_start(message.start.replace("SIP/2.0", "SIP/3.0"))
    if not status:
        uri = message.uri
        yield "Request-URI: user changed", message.with_uri(_other_user(uri))
        yield "Request-URI: host changed", message.with_uri(re.sub(_HOST, r"\1other.example", uri))
        other = "MESSAGE" if message.method == "INFO" else "INFO"
        renamed = message.with_header("CSeq", f"{message.number} {other}")
        yield "method changed", renamed.with_uri(uri)
        return
    others = [500] if status == 100 else [181, 486] if status < 200 else [403, 500]
    for other in others + [200] * (status >= 300):
        yield f"status changed to {other}", message.with_start(f"SIP/2.0 {other} Changed")


def _headers(message):
    for name in message.names:
        value = message[name]
        # RFC 3261 clause 20.14: a datagram needs no Content-Length.
        if name != "Content-Length" or not message.is_over_udp:
            yield f"{name}: dropped", message.without(name)
        for change, altered in _values(name, value):
            if altered != value:
                yield f"{name}: {change}", message.with_header(name, altered)
    for name in ("From", "To", "Call-ID", "CSeq"):
        other = _other_user(message[name]) if name in ("From", "To") else f"1{message[name]}"
        yield f"{name}: given twice", message.with_headers([*message.headers, (name, other)])
    if not message.status and message.tag("To") and message.method not in ("ACK", "CANCEL"):
        yield "CSeq: lowered", message.with_header("CSeq", f"0 {message.method}")
    if not message.status and message.method not in ("ACK", "CANCEL"):
        required = ", ".join([*items(message["Require"]), "unknown-extension"])
        yield "Require: unknown option", message.with_header("Require", required)


def _values(name, value):
    has_uri = re.search(_USER, value)
    for change, pattern, other in _HEADER_FAULTS.get(name, _ADDRESS if has_uri else _ANY_HEADER):
        yield change, re.sub(pattern, other, value, count=1)
    if has_uri:
        yield "user changed", _other_user(value)
    listed = items(value)
    if len(listed) > 1 and name != "Allow":
        for place, item in enumerate(listed):
            which = item if re.fullmatch(r"[\w.-]+", item) else re.match(r"\w*=|", item)[0][:-1]
            rest = listed[:place] + listed[place + 1 :]
            yield f"{which or 'item'} dropped", ", ".join(rest)
    if len(listed) > 1 and name in ("Route", "Record-Route"):
        yield "reversed", ", ".join(reversed(listed))
    if name not in _WITH_FREE_PARAMETERS:
        for key in dict.fromkeys(re.findall(r";([+\w.-]+)", re.sub(r'<[^>]*>|"[^"]*"', "", value))):
            named = rf";{re.escape(key)}(?![+\w.-])"
            yield f"{key} dropped", re.sub(rf'{named}(=("[^"]*"|[^;,]*))?', "", value)
            yield f"{key} changed", re.sub(rf'({named}="?)', r"\g<1>1", value)
