"""The messages of calls, for tests that put them into captures and logs."""

from support import capture_files

ALICE, PROXY, BOB = ("192.0.2.1", 5060), ("192.0.2.5", 5060), ("192.0.2.2", 5060)


def sdp(who, version=1, more=""):
    lines = f"v=0\no=- 1 {version} IN IP4 {who[0]}\ns=-\nc=IN IP4 {who[0]}\nt=0 0\n"
    return f"{lines}m=audio 4000 RTP/AVP 0\n{more}"


def message(first, *headers, body=""):
    body = body.replace("\n", "\r\n")
    typed = ["Content-Type: application/sdp"] * body.startswith("v=")
    lines = [first, *headers, *typed, f"Content-Length: {len(body.encode())}", "", body]
    return "\r\n".join(lines).encode()


def request(method, number, *headers, by=ALICE, tag=";tag=b", branch="", body=""):
    ends = ["<sip:alice@example.test>;tag=a", f"<sip:bob@example.test>{tag}"]
    sender, receiver = ends if by == ALICE else ends[::-1]
    target = "bob@192.0.2.2" if by == ALICE else "alice@192.0.2.1"
    return message(
        f"{method} sip:{target} SIP/2.0",
        f"Via: SIP/2.0/UDP {by[0]};branch=z9hG4bK{branch or f'{method}{number}'}",
        *("Max-Forwards: 70", f"From: {sender}", f"To: {receiver}", "Call-ID: c1"),
        *(
            f"CSeq: {number} {method}",
            f"Contact: <sip:{'alice' if by == ALICE else 'bob'}@{by[0]}>",
        ),
        *headers,
        body=body,
    )


def response(to, status, *headers, body=""):
    lines = to.decode().split("\r\n")
    copied = [e for e in lines if e.startswith(("Via", "From", "To", "Call-ID", "CSeq", "Record"))]
    is_bobs = "To: <sip:bob" in to.decode()
    tagged = (e + ";tag=b" * (e.startswith("To") and "tag=" not in e) for e in copied)
    contact = f"Contact: <sip:{'bob@192.0.2.2' if is_bobs else 'alice@192.0.2.1'}>"
    return message(f"SIP/2.0 {status} Words", *tagged, contact, *headers, body=body)


INVITE = request("INVITE", 1, "Supported: 100rel", tag="", body=sdp(ALICE))


def plain_call():
    """Each message with its sender and its receiver."""
    bye = request("BYE", 2)
    answers = response(INVITE, 180), response(INVITE, 200, body=sdp(BOB))
    return _addressed([INVITE, *answers, request("ACK", 1), bye, response(bye, 200)])


def long_call():
    """With PRACK, UPDATE, and a re-INVITE and a BYE from the callee."""
    prack = request("PRACK", 2, "RAck: 1 1 INVITE")
    update = request("UPDATE", 3, body=sdp(ALICE, 2, "a=ptime:20\n"))
    hold = request("INVITE", 7, by=BOB, body=sdp(BOB, 3, "a=sendonly\n"))
    bye = request("BYE", 8, by=BOB)
    return _addressed(
        [
            *(INVITE, response(INVITE, 183, "Require: 100rel", "RSeq: 1", body=sdp(BOB))),
            *(prack, response(prack, 200)),
            *(update, response(update, 200, body=sdp(BOB, 2, "a=ptime:20\n"))),
            *(response(INVITE, 180), response(INVITE, 200), request("ACK", 1)),
            *(hold, response(hold, 200, body=sdp(ALICE, 3, "a=recvonly\n"))),
            *(request("ACK", 7, by=BOB), bye, response(bye, 200)),
        ]
    )


def cancelled_call():
    cancel = request("CANCEL", 1, tag="", branch="INVITE1")
    ends = response(cancel, 200), response(INVITE, 487), request("ACK", 1, branch="INVITE1")
    return _addressed([INVITE, response(INVITE, 180), cancel, *ends])


def _addressed(messages):
    is_alices = ((b"From: <sip:alice" in e) != e.startswith(b"SIP/") for e in messages)
    return [
        (m, *((ALICE, BOB) if a else (BOB, ALICE)))
        for m, a in zip(messages, is_alices, strict=True)
    ]


def proxied(call, proxy=PROXY, records_route=True):
    """Both hops of a call through a proxy. One that records no route sees only the first INVITE."""
    found = []
    route = f"Route: <sip:{proxy[0]}:{proxy[1]};lr>\r\n".encode() * records_route
    for data, source, destination in call:
        first, _, rest = data.partition(b"\r\n")
        is_first = b"CSeq: 1 INVITE" in data
        if not (is_first or records_route):
            found.append((data, source, destination))
            continue
        branch = rest.partition(b"branch=")[2].partition(b"\r")[0]
        via = f"Via: SIP/2.0/UDP {proxy[0]}:{proxy[1]};branch=".encode() + branch + b"p\r\n"
        recorded = b"Record-" + route if is_first and route else b""
        if first.startswith(b"SIP/"):
            before, after = via + recorded, recorded
        else:
            before, after = b"" if is_first else route, via + recorded
        found.append((first + b"\r\n" + before + rest, source, proxy))
        found.append((first + b"\r\n" + after + rest, proxy, destination))
    return found


def capture(call, *later, **options):
    """`later` are further frames."""
    return capture_files.pcap([*(capture_files.udp(*each) for each in call), *later], **options)
