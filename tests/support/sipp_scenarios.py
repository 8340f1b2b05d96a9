"""SIPp scenarios for tests, and pairs of them that cover its features.

The pairs run against each other in simulation, and against the real SIPp under `make peers`.
"""

from typing import NamedTuple

SDP = """v=0
o=- 1 1 IN IP[local_ip_type] [local_ip]
s=-
c=IN IP[media_ip_type] [media_ip]
t=0 0
m=audio [media_port] RTP/AVP 0"""
CONTACT = "Contact: <sip:me@[local_ip]:[local_port];transport=[transport]>"
RETRANS = 'retrans="500"'


def scenario(*steps):
    return "\n".join(['<?xml version="1.0"?>', '<scenario name="test">', *steps, "</scenario>\n"])


def action(*actions):
    return "\n".join(["<action>", *actions, "</action>"]) if actions else ""


def send(text, attributes="", *actions):
    return f"<send {attributes}><![CDATA[\n{text}\n]]>{action(*actions)}</send>"


def _rest(headers, body):
    kind = ["Content-Type: application/sdp"] * bool(body)
    return "\n".join([*headers, *kind, "Content-Length: [len]", "", body])


def request(method, *headers, given="", uri=None, cseq="[cseq]", branch="[branch]", body=""):
    is_within = method in ("ACK", "BYE", "INFO")
    uri = uri or ("[next_url]" if is_within else "sip:[service]@[remote_ip]")
    start = f"""{method} {uri} SIP/2.0
        Via: SIP/2.0/[transport] [local_ip]:[local_port];branch={branch}
        From: <sip:alice@example.com>;tag=a[call_number]
        To: <sip:bob@example.com>{"[peer_tag_param]" * is_within}
        Call-ID: [call_id]
        CSeq: {cseq} {method}
        Max-Forwards: 70"""
    return send(_rest([start, *[CONTACT] * (method == "INVITE"), *headers], body), given)


def response(status, *headers, given="", tag=True, body="", **copied):
    lines = {each: f"[last_{each}:]" for each in ("Via", "From", "To", "Call-ID", "CSeq")}
    lines["To"] += ";tag=b[call_number]" * tag
    lines |= {name.replace("_", "-"): text for name, text in copied.items()}
    return send(_rest([f"SIP/2.0 {status} X", *lines.values(), CONTACT, *headers], body), given)


def recv(what, attributes="", *actions):
    kind = "response" if isinstance(what, int) else "request"
    return f'<recv {kind}="{what}" {attributes}>{action(*actions)}</recv>'


def nop(*actions, given=""):
    return f"<nop {given}>{action(*actions)}</nop>"


def label(name):
    return f'<label id="{name}"/>'


def pause(milliseconds):
    return f'<pause milliseconds="{milliseconds}"/>'


def must(header, expression, names="_", check="check_it"):
    where = f'search_in="hdr" header="{header}"'
    return f'<ereg regexp="{expression}" {where} {check}="true" assign_to="{names}"/>'


OPTIONAL = 'optional="true"'
INVITE = request("INVITE", given=RETRANS, body=SDP)
OPTIONS = request("OPTIONS", given=RETRANS)
ANSWERED = recv(200, 'rrs="true" rtd="true"'), request("ACK")
HANG_UP = request("BYE", given=RETRANS), recv(200)
ANSWER = response(200, given=RETRANS, body=SDP), recv("ACK")
HUNG_UP = recv("BYE"), response(200, tag=False)


class Pair(NamedTuple):
    caller: str
    callee: str
    victim: str
    """Which of the two must fail when the other is changed."""
    change: tuple[str, str]
    reason: str
    sipp: tuple[str, ...] = ()
    ttcn: tuple[str, ...] = ()
    """The options of each tool."""

    def files(self, *, faulty=False):
        texts = {"caller": self.caller, "callee": self.callee}
        if faulty:
            culprit = "callee" if self.victim == "caller" else "caller"
            assert self.change[0] in texts[culprit]
            texts[culprit] = texts[culprit].replace(*self.change, 1)
        return {f"{name}.xml": text for name, text in texts.items()} | {"users.csv": USERS}


USERS = "SEQUENTIAL\n# a comment\ncarol;[authentication username=carol password=Zx81sinclair]\n"
_CHALLENGE = 'WWW-Authenticate: Digest realm="lab", nonce="n1", opaque="o", qop="auth,auth-int"'
_ROUTES = "Record-Route: <sip:[local_ip]:[local_port];lr;n=1>, <sip:[local_ip]:[local_port];lr;n=2>"
_KEEP = must("Via:", ".*", "via"), must("CSeq:", ".*", "number")
_KEPT = {"Via": "Via:[$via]", "CSeq": "CSeq:[$number]"}
_PROVISIONAL = [recv(each, OPTIONAL) for each in (100, 180, 183)]


def _guarded(user):
    return scenario(
        recv("REGISTER"),
        response(401, _CHALLENGE),
        recv(
            "REGISTER",
            'next="good" test="fits"',
            f'<verifyauth assign_to="fits" username="{user}" password="Zx81sinclair"/>',
        ),
        response(403, given='next="end"'),
        label("good"),
        response(200),
        label("end"),
    )


PAIRS = {
    "optional": Pair(
        scenario(INVITE, *_PROVISIONAL, *ANSWERED, *HANG_UP),
        scenario(recv("INVITE"), response(183), response(180), *ANSWER, *HUNG_UP),
        "caller",
        ("SIP/2.0 180", "SIP/2.0 181"),
        "does not expect 181 X to INVITE",
    ),
    "routes over TCP": Pair(
        scenario(
            INVITE, ANSWERED[0], request("ACK", "[routes]"), request("BYE", "[routes]"), recv(200)
        ),
        scenario(
            recv("INVITE"),
            response(200, _ROUTES, "[last_Subject:]", body=SDP),
            recv("ACK", "", must("Route:", "n=2.*n=1"), must("ACK ", "^sip:me@.*transport=TCP ")),
            *HUNG_UP,
        ),
        "callee",
        ("[routes]\n", ""),
        "ACK should have Route:",
        ("-t", "t1"),
        ("-p", "px_transport=tcp"),
    ),
    "digest": Pair(
        scenario(
            request("REGISTER", given=RETRANS),
            recv(401, 'auth="true"'),
            request("REGISTER", "[authentication]", given=RETRANS),
            recv(200),
        ),
        _guarded("alice"),
        "caller",
        ("Zx81sinclair", "another"),
        "does not expect 403",
        ("-au", "alice", "-ap", "Zx81sinclair"),
        ("-p", "px_auth_user=alice", "-p", "px_password=Zx81sinclair"),
    ),
    "fields": Pair(
        scenario(
            request("REGISTER", 'Subject: [field0] [field0 file="users.csv" line=0]'),
            recv(401, 'auth="true"'),
            request("REGISTER", "[field1]", given=RETRANS),
            recv(200),
        ),
        _guarded("carol"),
        "caller",
        ('username="carol"', 'username="dave"'),
        "does not expect 403",
        ("-inf", "users.csv"),
        ("--data", "users.csv"),
    ),
    "ereg": Pair(
        scenario(
            request("OPTIONS", "X-A: one", "x-a: two=22;three", given=RETRANS, body=SDP),
            recv(200, "", must("X-B:", "^ 22 two=22 audio$")),
        ),
        scenario(
            recv(
                "OPTIONS",
                "",
                '<ereg regexp="(t|two)(=([[:digit:]]+))?" search_in="hdr" header="X-A:"'
                ' occurrence="2" case_indep="true" start_line="true" check_it="true"'
                ' assign_to="all,_,_,digits"/>',
                '<ereg regexp="m=([a-z]*)" search_in="body" assign_to="_,kind"/>',
                must("X-Secret:", ".+", check="check_it_inverse"),
            ),
            response(200, "X-B: [$digits] [$all] [$kind]"),
        ),
        "callee",
        ("X-A: one", "X-A: one\nX-Secret: 1"),
        "should have no match for",
    ),
    "arithmetic": Pair(
        scenario(
            nop('<assign assign_to="n" value="1"/>'),
            label("again"),
            request("OPTIONS", "X-N: [$n]", given=RETRANS, branch="[branch]-[cseq]"),
            recv(
                200,
                'next="again" test="more" counter="rounds"',
                must("X-N: ", ".*", "text"),
                '<todouble assign_to="half" variable="text"/>',
                '<multiply assign_to="half" value="2"/>',
                '<add assign_to="half" value="1"/>',
                '<add assign_to="n" value="1"/>',
                '<test assign_to="more" variable="n" compare="less_than_equal" value="3"/>',
                '<log message="n is [$n]"/>',
                '<test variable="half" variable2="n" compare="equal" check_it="true"/>',
            ),
            request("MESSAGE", given='condexec="more"'),
            request("MESSAGE", "X-More: [$more]", given='condexec="more" condexec_inverse="true"'),
            recv(202),
        ),
        scenario(
            nop(),
            label("again"),
            recv("MESSAGE", f'{OPTIONAL} next="last"', must("X-More:", "false")),
            recv(
                "OPTIONS",
                "",
                must("X-N: ", ".*", "text"),
                '<todouble assign_to="n" variable="text"/>',
                '<divide assign_to="n" value="2"/>',
            ),
            response(200, "X-N: [$n]", given='next="again"'),
            label("last"),
            response(202),
        ),
        "caller",
        ('divide assign_to="n" value="2"', 'subtract assign_to="n" value="0.5"'),
        r"\$half should be equal to \$n, but is 4.0",
    ),
    "timeout": Pair(
        scenario(
            INVITE,
            recv(180),
            recv(200, 'timeout="200" ontimeout="cancel"'),
            nop('<exec int_cmd="stop_now"/>'),
            label("cancel"),
            request("CANCEL", branch="[branch-4]"),
            recv(200),
            recv(487, 'timeout="1500"'),
            request("ACK", uri="sip:[service]@[remote_ip]", branch="[branch-7]"),
        ),
        scenario(
            recv("INVITE", "", *_KEEP),
            response(180),
            recv("CANCEL"),
            response(200),
            response(487, **_KEPT),
            recv("ACK"),
        ),
        "caller",
        ("SIP/2.0 487 X", "SIP/2.0 487 X\nCall-ID: another"),
        "no expected message came within 1.5",
    ),
    "transactions": Pair(
        scenario(
            request("INVITE", given=f'{RETRANS} start_txn="call"', body=SDP),
            recv(180, f'{OPTIONAL} response_txn="call"'),
            recv(200, 'rrs="true" response_txn="call"'),
            request("ACK", given='ack_txn="call"'),
            request("BYE", given=f'{RETRANS} start_txn="bye"'),
            recv(200, 'response_txn="bye"'),
        ),
        scenario(
            recv("INVITE", "", *_KEEP),
            *ANSWER,
            recv("BYE"),
            response(180, tag=False, **_KEPT),
            response(200, tag=False),
        ),
        "caller",
        ("SIP/2.0 180", "SIP/2.0 183"),
        "does not expect 183",
    ),
    "retransmissions": Pair(
        scenario(
            request("INVITE", given='retrans="200"', body=SDP),
            recv(200, 'rrs="true"'),
            pause(300),
            request("ACK"),
            pause(600),
            *HANG_UP,
        ),
        scenario(
            recv("INVITE"),
            pause(300),
            response(200, given='retrans="200"', body=SDP),
            recv("ACK"),
            *HUNG_UP,
        ),
        "caller",
        (recv("ACK"), recv("ACK") + response(183)),
        "does not expect 183",
    ),
    "global and unexpected": Pair(
        scenario(
            INVITE,
            recv(183, 'optional="global" advance_state="false"', '<add assign_to="n" value="1"/>'),
            *ANSWERED,
            request("BYE", given=RETRANS),
            recv(
                200, 'next="end"', '<test variable="n" compare="equal" value="1" check_it="true"/>'
            ),
            label("_unexp.main"),
            recv(181),
            nop(
                '<jump variable="_unexp.retaddr"/>', '<pauserestore variable="_unexp.pausedaddr"/>'
            ),
            label("end"),
            '<Reference variables="_unexp.retaddr,_unexp.pausedaddr"/>',
        ),
        scenario(
            recv("INVITE", "", *_KEEP),
            response(181),
            *ANSWER,
            recv("BYE"),
            response(183, tag=False, **_KEPT),
            response(200, tag=False),
        ),
        "caller",
        ("SIP/2.0 181", "SIP/2.0 182"),
        "does not expect 182",
    ),
    "keys and globals": Pair(
        scenario(
            '<Global variables="town,word"/>',
            f"""<init>{nop('<assignstr assign_to="word" value="  in [$town] "/>')}</init>""",
            nop('<trim assign_to="word"/>', '<assign assign_to="size" value="5"/>'),
            request(
                "MESSAGE", 'Subject: [who] [$word] [fill text="ab" variable=size] \\x5B[msg_index]'
            ),
            recv(200),
        ),
        scenario(
            '<Global variables="town"/><Reference variables="town"/>',
            recv(
                "MESS.*|INFO",
                'regexp_match="true"',
                must("Subject: ", ".*", "subject"),
                '<strcmp variable="subject" value="erin in Oslo ababa [1" check_it="true"/>',
            ),
            response(200, "Subject: [who]"),
        ),
        "callee",
        ('value="5"', 'value="4"'),
        r"\$subject should be the same as erin",
        ("-key", "who", "erin", "-set", "town", "Oslo"),
        ("-p", "who=erin", "-p", "px_town=Oslo"),
    ),
    "unexpected BYE": Pair(
        scenario(INVITE, *ANSWERED, request("INFO", given=RETRANS), recv(200), *HANG_UP),
        scenario(recv("INVITE"), *ANSWER, recv("INFO"), response(200, tag=False), *HUNG_UP),
        "callee",
        (request("INFO", given=RETRANS), request("BYE", given=RETRANS)),
        "does not expect BYE",
    ),
}


# The steps after an INVITE, the responses that come, and SIPp's verdict.
RESPONSES = [
    ([recv(180, OPTIONAL), recv(183, OPTIONAL), recv(200)], [183, 180, 183, 200], "pass"),
    ([recv(180), recv(200)], [200], "fail"),
    ([recv(180, OPTIONAL), recv(183), recv(200)], [183, 180, 200], "fail"),
    ([recv(180, 'optional="global"'), recv(183), recv(200)], [183, 180, 183, 200], "pass"),
    ([recv(180, 'optional="global"'), recv(183), recv(200)], [183, 180, 200], "fail"),
    ([recv(200, OPTIONAL), recv(200, 'timeout="900"')], [200, 200], "pass"),
    ([recv(200, OPTIONAL), recv(200, 'timeout="900"')], [200], "fail"),
    ([recv(180, 'condexec="no"'), recv(200)], [200], "pass"),
    (
        [recv(180, f'{OPTIONAL} condexec="no"'), recv(183, 'condexec="no"'), recv(200)],
        [200],
        "pass",
    ),
    ([recv(180, f'{OPTIONAL} next="x" test="no"'), recv(200), label("x")], [180, 404], "fail"),
    ([recv(180, 'lost="100"'), recv(200)], [180, 200], "fail"),
    ([pause(500), recv(200)], [200], "fail"),
]


def exchange(steps, statuses):
    answers = [response(each, f"X: {number}") for number, each in enumerate(statuses)]
    return scenario(request("INVITE"), *steps), scenario(recv("INVITE"), pause(50), *answers)
