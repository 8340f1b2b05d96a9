"""Logs and pasted text give the messages that were sent, and who sent them."""

import io
import json
import textwrap

import pytest

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.captures.messages.captured import Fidelity
from pyttcn.stdlib.captures.messages.sources import source_of
from pyttcn.stdlib.captures.packets.files import Content
from pyttcn.stdlib.sip.codec.saved import as_sent
from pyttcn.stdlib.sip.text.pasted import headers_of_message
from support import captured_calls as calls
from support.captured_calls import ALICE, BOB, INVITE, request

XML = "<a>\n  <b/>\n\n</a>"
PARTS = "--x\nContent-Type: message/sipfrag\n\nSIP/2.0 200 OK\nTo: <sip:a@b>\n\n--x--\n"
SENT = [
    *(each[0] for each in calls.plain_call()),
    request("NOTIFY", 3, "Content-Type: message/sipfrag", body="SIP/2.0 180 Ringing\nCSeq: 1 A\n"),
    request("NOTIFY", 4, "Content-Type: application/pidf+xml", body=XML),
    request("INFO", 5, "Content-Type: multipart/mixed;boundary=x", body=PARTS),
    request("MESSAGE", 6, "Content-Type: text/plain", body="Zoë says hello"),
]
LOCAL, PEER, NOBODY = ("local", 0), ("peer", 0), ("", 0)
NOON = 43_200.5


def each_line(text, before="", after=""):
    return "".join(f"{before}{line}{after}\n" for line in text.removesuffix("\n").split("\n"))


def wrapped_by_ngrep(text):
    flat = text.replace("\n", "..")
    return each_line("\n".join(flat[at : at + 77] for at in range(0, len(flat), 77)), "  ")


def in_hex(data, offset="", group=1, gap="   "):
    rows = ((at, data[at : at + 16]) for at in range(0, len(data), 16))
    return "".join(
        f"{offset.format(at)}  {row.hex(' ', -group):47}{gap}"
        + "".join(chr(each) if 32 <= each < 127 else "." for each in row)
        + "\n"
        for at, row in rows
    )


def wire(text):
    return text.replace("\n", "\r\n").encode()


IP_HEADER = bytes(range(28))
TCPDUMP = "12:00:00.5 IP (ttl 64)\n    192.0.2.1.5060 > 192.0.2.2.5060: SIP, length: 9\n"
ENDS = "192.0.2.1:5060 -> 192.0.2.2:5060"
RULE = "-" * 72
SYSLOG = "Jan  2 12:00:00.5 pbx kamailio[17]: "
# How each writes a message, and the time, transport and ends that it tells.
LOGS = {
    "sngrep": (lambda t: f"2026/01/02 12:00:00.500000 {ENDS}\n{t}\n\n", NOON, "", ALICE, BOB),
    "ngrep by line": (
        lambda t: f"#\nT 2026/01/02 12:00:00.5 {ENDS} [AP] #3\n" + t.replace("\n", ".\n") + "\n",
        *(NOON, "TCP", ALICE, BOB),
    ),
    "ngrep": (lambda t: f"#\nU {ENDS} #1\n{wrapped_by_ngrep(t)}", None, "UDP", ALICE, BOB),
    "ngrep on one line": (
        lambda t: f"U {ENDS} " + t.replace("\n", "..") + "\n",
        *(None, "UDP", ALICE, BOB),
    ),
    "tcpdump": (
        lambda t: (
            "12:00:00.5 IP6 2001:db8::1.5060 > 2001:db8::2.5062: SIP: "
            f"{t.splitlines()[0]}\nE..4.@.......\n....x.Q{t}\n"
        ),
        *(NOON, "", ("2001:db8::1", 5060), ("2001:db8::2", 5062)),
    ),
    "ngrep in hex": (lambda t: f"U {ENDS} #1\n{in_hex(wire(t))}", None, "UDP", ALICE, BOB),
    "tcpdump in hex": (
        lambda t: TCPDUMP + in_hex(IP_HEADER + wire(t), "\t{:#06x}:", 2),
        *(NOON, "", ALICE, BOB),
    ),
    "Asterisk with PJSIP": (
        lambda t: (
            "[Jan  2 12:00:00.5] VERBOSE[7] res_pjsip_logger.c: <--- Transmitting SIP "
            f"request (9) to TLS:[2001:db8::1]:5061 --->\n{t}\n    -- Executing [1@a:1] Dial\n"
        ),
        *(NOON, "TLS", LOCAL, ("2001:db8::1", 5061)),
    ),
    "Asterisk with chan_sip": (
        lambda t: (
            f"\n<--- SIP read from UDP:192.0.2.1:5060 --->\n{t}\n<------------->\n"
            "--- (9 headers 6 lines) ---\n"
        ),
        *(None, "UDP", ALICE, LOCAL),
    ),
    "Asterisk's console": (
        lambda t: each_line(
            f"\x1b[0mRetransmitting #2 (no NAT) to 192.0.2.2:5060:\n{t}\n---", "[Jan 2 12:00:00.5] "
        ),
        *(NOON, "", LOCAL, BOB),
    ),
    "FreeSWITCH": (
        lambda t: (
            "recv 9 bytes from udp/[192.0.2.1]:5060 at 12:00:00.500000:\n"
            + each_line(f"{RULE}\n{t.removesuffix(chr(10))}\n{RULE}", "   ")
        ),
        *(NOON, "UDP", ALICE, LOCAL),
    ),
    "newer FreeSWITCH": (
        lambda t: (
            f"send 9 bytes to tcp/[192.0.2.2]:5060 at 12:00:00.5:\n{RULE}\n{t}\n"
            "2026-01-02 12:00:01.1 [DEBUG] sofia.c:7 Channel entering state\n"
        ),
        *(NOON, "TCP", LOCAL, BOB),
    ),
    "Kamailio in syslog": (
        lambda t: f"{SYSLOG}INFO: <script>: " + t.replace("\n", "#015#012") + "\n",
        *(NOON, "", NOBODY, NOBODY),
    ),
    "Kamailio in the journal": (
        lambda t: each_line(f"INFO: <script>: received from 192.0.2.1:5060: {t}", SYSLOG),
        *(NOON, "", ALICE, LOCAL),
    ),
    "Kamailio's sipdump": (
        lambda t: (
            f"{'=' * 20}\ntag: rcv\npid: 1\nprocess: 2\ntime: 43200.500000\ndate: Fri\n"
            "proto: udp ipv4\nsrcip: 192.0.2.1\nsrcport: 5060\ndstip: 192.0.2.2\ndstport: 5060\n"
            f"{'~' * 20}\n{t}{'|' * 20}\n"
        ),
        *(NOON, "UDP", ALICE, BOB),
    ),
    "SIPp": (
        lambda t: f"{RULE} 2026-01-02 12:00:00.500000\nUDP message received [9] bytes :\n\n{t}\n",
        *(NOON, "UDP", PEER, LOCAL),
    ),
    "PJSIP": (
        lambda t: (
            "12:00:00.500 pjsua_core.c  .TX 9 bytes Request msg A/cseq=1 (tdta0x1) to UDP "
            f"192.0.2.2:5060:\n{t}\n--end msg--\n"
        ),
        *(NOON, "UDP", LOCAL, BOB),
    ),
}
PASTES = {
    "indented": lambda t: textwrap.indent(t, "\t") + "\n",
    "quoted in a mail": lambda t: each_line(t, "> ").replace("> \n", ">\n") + "\n",
    "numbered": lambda t: "".join(f"{n:3}  {e}\n" for n, e in enumerate(t.splitlines(), 1)),
    "^M": lambda t: t.replace("\n", "^M\n") + "\n",
    "a trailing blank": lambda t: each_line(t, after=" "),
    "trailing blanks": lambda t: each_line(t, after="  "),
    "double spaced": lambda t: t.replace("\n", "\n\n") + "\n\n",
    "Wireshark's bytes": lambda t: in_hex(IP_HEADER + wire(t), "{:04x}") + "\n",
    "JSON": lambda t: json.dumps({"m": t.replace("\n", "\r\n"), "n": 1}, ensure_ascii=False) + "\n",
    "Markdown": lambda t: f"It sent this:\n```\n{t.rstrip()}\n```\nWhy?\n",
}
WRITERS = {name: it[0] for name, it in LOGS.items()} | PASTES


def text_of(message):
    return message.decode().replace("\r\n", "\n")


def read(text, encoding="utf-8"):
    return list(source_of(Content(io.BytesIO(text.encode(encoding))), lambda *_: None))


@pytest.mark.parametrize("name", WRITERS)
def test_every_message_is_restored(name):
    log = "".join(WRITERS[name](text_of(each)) for each in SENT)
    assert [(it.data, it.fidelity) for it in read(log)] == [(each, 0) for each in SENT]


@pytest.mark.parametrize("name", WRITERS)
def test_decode_restores_one_message_and_says_so(name):
    for each in SENT[:3]:
        data, warnings = as_sent(WRITERS[name](text_of(each)).encode())
        assert data == each and warnings


@pytest.mark.parametrize("name", LOGS)
def test_the_heading_tells_when_and_between_whom(name):
    write, *told = LOGS[name]
    assert [list(it[1:5]) for it in read(write(text_of(INVITE)) * 2)] == [told] * 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r", "\r\r\n"])
def test_a_log_as_other_systems_save_it(encoding, line_end):
    log = "".join(WRITERS["sngrep"](text_of(each)) for each in SENT)
    assert [it.data for it in read(log.replace("\n", line_end), encoding)] == SENT


def test_time_goes_on_past_midnight():
    log = "".join(f"{time} {ENDS}\n{text_of(INVITE)}" for time in ("23:59:59", "00:00:01"))
    assert [it.time for it in read(log)] == [86_399, 86_401]


@pytest.mark.parametrize("address", ["x", "a.much.longer.name.example.test"])
@pytest.mark.parametrize("name", ["sngrep", "Asterisk with PJSIP", "FreeSWITCH", "JSON"])
def test_an_anonymised_body_is_kept_whole(name, address):
    [it] = read(WRITERS[name](text_of(INVITE).replace("192.0.2.1", address)))
    body = calls.sdp((address,)).replace("\n", "\r\n")
    assert it.data.endswith(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
    assert it.fidelity == Fidelity.EDITED


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\n\nv=0", "\nv=0"),
        ("\nFrom", "\n   From"),
        ("\nFrom", "\n[Jan 2 12:00:00] NOTICE[1]: something else\nFrom"),
        ("branch=z9", "bran\nch=z9"),
        ("From: ", "From:\n  "),
        ("From: ", "From:\xa0"),
    ],
)
def test_what_pasting_does_to_headers_is_undone(old, new):
    assert [it.data for it in read(text_of(INVITE).replace(old, new))] == [INVITE]


def test_the_packet_details_of_wireshark():
    head, _, body = text_of(INVITE).partition("\n\n")
    first, *headers = head.split("\n")
    tree = [f"    Request-Line: {first}", "        Method: INVITE", "    Message Header"]
    for each in headers:
        tree += [f"        {each}", "            Host: a", "        [Generated Call-ID: b]"]
    tree += ["    Message Body", "        Session Description Protocol"]
    for each in body.splitlines():
        tree += [f"            Some Words ({each[0]}): {each[2:]}", "                Port: 1"]
    assert [it.data for it in read("\n".join(["Frame 1", *tree, ""] * 2))] == [INVITE] * 2
    frame = [
        *("Frame 1: 9 bytes on wire", "    Arrival Time: Jan  2, 2026 12:00:00.500000000 UTC"),
        "Internet Protocol Version 4, Src: 192.0.2.1, Dst: 192.0.2.2",
        "User Datagram Protocol, Src Port: sip (5060), Dst Port: 5060",
    ]
    quoted = [*frame, "Internet Control Message Protocol", *tree, ""]
    [it] = read("\n".join([*quoted, *frame, *tree, "", *quoted]))
    assert (it.data, *it[1:5]) == (INVITE, NOON, "UDP", ALICE, BOB)


def test_what_tcpdump_shows_both_decoded_and_raw_counts_once():
    text = text_of(INVITE)
    log = TCPDUMP + each_line(text, "\t") + f"E..4.@.....{text}\n"
    assert [(it.data, it.source) for it in read(log * 2)] == [(INVITE, ALICE)] * 2


def test_a_message_with_its_headers_only():
    [it] = read(text_of(INVITE).partition("\n\n")[0])
    assert it.data.endswith(b"Content-Length: 0\r\n\r\n") and it.fidelity == Fidelity.BODY_LOST


def test_a_start_line_that_is_only_mentioned_is_no_message():
    assert read("got SIP/2.0 200 OK\nNote: that is fine\n\nBYE sip:a@b SIP/2.0\n") == []


def test_like_takes_the_headers_of_a_whole_message(ttcn):
    pasted = WRITERS["FreeSWITCH"](text_of(INVITE).replace("192.0.2.1\n", "x\n"))
    lines = text_of(INVITE).partition("\n")[2].partition("Content-Length")[0]
    script = f"""import from SIP all;
    const charstring c_pasted := "{pasted}";
    const charstring c_headers := "{lines}";
    testcase tc() runs on UserAgent {{
      var MessageHeader headers := f_headers(c_headers);
      if (match(headers, like(c_pasted))
          and not match(f_without_header(headers, "Supported"), like(c_pasted))) {{
        setverdict(pass);
      }}
    }}"""
    outcome = ttcn("run", "a.ttcn", "--simulate", files={"a.ttcn": script})
    assert outcome.verdicts == {"a.tc": "pass"}
    assert outcome.stdout.count("but not that line, Content-Length or a body") == 1


@pytest.mark.parametrize("before", ["Subject: a\n", text_of(INVITE)])
def test_like_drops_no_header_that_stands_before_the_message(before):
    with pytest.raises(PluginError):
        headers_of_message(before + text_of(INVITE))
