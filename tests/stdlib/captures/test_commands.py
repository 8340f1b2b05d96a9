"""`ttcn inspect`, and what `ttcn convert` and `ttcn decode` do with odd and bad captures."""

import gzip
import re

import pytest

from support import capture_files as c
from support import captured_calls as calls
from support.captured_calls import ALICE, BOB, INVITE, request, response

OPTIONS = request("OPTIONS", 1, tag="").replace(b"c1", b"ping").replace(b"Max-F", b"X-F")
TWO_CALLS = [(OPTIONS, ALICE, BOB), (response(OPTIONS, 200), BOB, ALICE), *calls.plain_call()]
FILES = {"a.pcap": calls.capture(TWO_CALLS)}


def test_inspect_lists_draws_and_judges(ttcn):
    outcome = ttcn("inspect", "a.pcap", files=FILES)
    assert (outcome.status, outcome.stderr) == (0, "")
    lines = outcome.stdout.splitlines()
    assert lines[:2] == [
        "call 1: OPTIONS from <sip:alice@example.test> to <sip:bob@example.test>: 200 Words",
        "  Call-ID ping, 2 messages",
    ]
    assert re.fullmatch(r" +#1 +0.000 +\|-+ OPTIONS \[!max-forwards\] -+>\|", lines[3])
    assert "frame 1: 192.0.2.1:5060 breaks max-forwards (RFC 3261 8.1.1.6): OPTIONS" in lines[5]
    assert lines[-1] == "2 calls, 8 messages, 1 finding: max-forwards (1)"


def inspected(ttcn, *words, files=FILES):
    outcome = ttcn("inspect", *files, *words, "--json", "out.json", files=files)
    assert outcome.status == 0, outcome.stderr
    return outcome.report, outcome


def test_the_json_has_every_call_and_counts_every_copy(ttcn):
    twice = gzip.compress(calls.capture([each for each in TWO_CALLS for _ in "12"]))
    report, _ = inspected(ttcn, files={"a.gz": twice})
    assert report["format"] == 1
    assert [(it["call_id"], it["messages"]) for it in report["calls"]] == [("ping", 4), ("c1", 12)]
    [finding] = report["calls"][0]["findings"]
    assert (finding["rule"], finding["by"], finding["frame"]) == (
        "max-forwards",
        "192.0.2.1:5060",
        1,
    )


@pytest.mark.parametrize("wanted", ["2", "c1"])
def test_a_call_is_chosen_by_its_number_or_its_call_id(ttcn, wanted):
    assert [it["call_id"] for it in inspected(ttcn, "--call", wanted)[0]["calls"]] == ["c1"]


@pytest.mark.parametrize("command", ["inspect", "convert"])
def test_a_call_that_is_not_there(ttcn, command):
    outcome = ttcn(command, "a.pcap", "--call", "3", files=FILES)
    assert outcome.status == 2 and "it holds 2 calls" in outcome.stderr


def test_convert_takes_the_first_call_with_an_invite_unless_told_otherwise(ttcn):
    assert "f_invite(" in ttcn("convert", "a.pcap", files=FILES).stdout
    assert "OPTIONS_E" in ttcn("convert", "a.pcap", "--call", "ping").stdout


def statements(ttcn, call, role):
    outcome = ttcn("convert", "a.pcap", "--as", role, files={"a.pcap": calls.capture(call)})
    assert outcome.status == 0, outcome.stderr
    return re.findall(r"(?m)^  (?:var \w+ \w+ := )?(f_\w+)", outcome.stdout)[1:]


@pytest.mark.parametrize(
    ("role", "names"),
    [
        ("caller", "invite await_response prack update await_response await_answer await_hold"),
        ("callee", "await_invite progress await_prack accept ring answer hold"),
    ],
)
def test_hops_and_repeats_make_no_difference_to_a_test(ttcn, role, names):
    call = calls.long_call()
    repeated = [each for at, it in enumerate(call) for each in (it, call[max(at - 2, 0)])]
    wanted = [f"f_{each}" for each in names.split()] + [
        "f_bye" if role == "callee" else "f_await_bye"
    ]
    for form in (call, repeated, calls.proxied(call), calls.proxied(call, records_route=False)):
        assert statements(ttcn, form, role) == wanted


@pytest.mark.parametrize("role", ["caller", "callee"])
def test_a_proxy_that_has_logged_only_what_it_received(ttcn, role):
    received = [each for each in calls.proxied(calls.long_call()) if each[2] == calls.PROXY]
    assert statements(ttcn, received, role) == statements(ttcn, calls.long_call(), role)


def test_a_call_whose_start_or_end_is_not_captured(ttcn):
    call = calls.long_call()
    assert statements(ttcn, call[9:], "caller") == ["f_establish", "f_hold", "f_bye"]
    assert statements(ttcn, call[:4], "caller")[-2:] == ["f_prack", "f_release"]


def test_a_log_is_a_capture_too(ttcn):
    log = b"".join(
        b"%b:5060 -> %b:5060\n%b\n" % (a[0].encode(), b[0].encode(), data)
        for data, a, b in TWO_CALLS
    )
    report, outcome = inspected(ttcn, files={"a.log": log})
    assert report["calls"][0]["findings"][0]["line"] == 2
    assert outcome.stderr == "a.log: warning: skipped 8 lines around the messages\n"
    assert "f_await_answer(dialog);" in ttcn("convert", "a.log").stdout


def test_decode_takes_the_first_message_of_a_capture(ttcn):
    outcome = ttcn("decode", "sip", "a.pcap", "--encode", files=FILES)
    assert outcome.stdout.startswith("OPTIONS ") and "this is the first" in outcome.stderr


def test_a_capture_that_is_cut_off_gives_what_it_holds(ttcn):
    report, outcome = inspected(ttcn, files={"a.pcap": FILES["a.pcap"][:-20]})
    assert report["calls"][1]["messages"] == 5 and "cut off after frame 7" in outcome.stderr
    assert "f_bye(dialog);" in ttcn("convert", "a.pcap").stdout


def test_a_capture_with_no_sip_says_what_it_holds(ttcn):
    frames = [c.udp(b"\x80" * 172)] * 3 + [c.tcp(b"\x17\3\3\0\1a", 1, ALICE, ("192.0.2.2", 5061))]
    report, outcome = inspected(ttcn, files={"a.pcap": c.pcap(frames)})
    assert report["calls"] == []
    words = "it holds no SIP: it has 4 frames: RTP (3), TLS on the port of SIP (1); to read TLS"
    assert words in outcome.stderr
    refusal = ttcn("convert", "a.pcap")
    assert refusal.status == 2 and words in refusal.stderr


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the file is empty"),
        (b"PK\3\4 and so on", "it is a zip archive"),
        (b"one\ntwo\n", "it has 2 lines of text"),
        (bytes(range(4)) * 50, "neither a pcap or pcapng file nor text"),
        (b"\x1f\x8b\x08 damaged", "cut off"),
    ],
)
def test_another_kind_of_file_is_refused_with_its_cause(ttcn, content, cause):
    outcome = ttcn("inspect", "a", files={"a": content})
    assert outcome.status == 2 and cause in outcome.stderr


@pytest.mark.parametrize("name", ["a.pcap", "other.pcapng"])
def test_no_report_is_written_over_a_capture(ttcn, name):
    assert ttcn("inspect", "a.pcap", "--html", name, files=FILES).status == 2
    assert (ttcn.folder / "a.pcap").read_bytes() == FILES["a.pcap"]


HOSTILE = ['"); log("x', "*/ // \\", "</script><b>", "\x1b[2J", "\u2028é", '\\"', "a " * 150]


def hostile_call(text):
    invite = request(
        "INVITE", 1, f"Subject: {text}", f"X-Note: {text}", tag="", body=calls.sdp(ALICE)
    )
    info = request("INFO", 2, "Content-Type: text/plain", f"Reason: {text}", body=f"{text}\n{text}")
    ok = response(invite, 200, f"Server: {text}", body=calls.sdp(BOB))
    messages = invite, ok.replace(b"Words", text.encode()), info, response(info, 200)
    return [(each, *((BOB, ALICE) if at % 2 else (ALICE, BOB))) for at, each in enumerate(messages)]


@pytest.mark.parametrize(
    "text", [HOSTILE[0], *(pytest.param(e, marks=pytest.mark.slow) for e in HOSTILE[1:])]
)
def test_a_peers_text_stays_text_in_the_test(ttcn, text):
    ttcn.write({"a\n*.pcap": calls.capture(hostile_call(text))})
    for role in ("caller", "callee"):
        script = ttcn("convert", "a\n*.pcap", "--as", role).stdout
        assert "log(" not in re.sub(r'(?m)"[^"]*"|^ *//.*', "", script)
        assert all(each.isprintable() and len(each) <= 100 for each in script.split("\n"))
        ttcn.write({f"{role}.ttcn": script})
    assert ttcn("check", ".").stderr == ""
    assert ttcn("format", "--check", ".").status == 0


def test_and_on_the_console_and_the_page(ttcn):
    capture = calls.capture(hostile_call("</script><b>\x1b[2J"))
    outcome = ttcn("inspect", "a.pcap", "--html", "a.html", files={"a.pcap": capture})
    page = (ttcn.folder / "a.html").read_text()
    assert "Calls in a capture" in page and "header-syntax" in page
    assert "</script><b>" not in page and "\x1b" not in page + outcome.stdout


@pytest.mark.parametrize(
    "line",
    [
        'Authorization: Digest username="hunter2", response="hunter2"',
        'Proxy-Authenticate: Digest realm="hunter2", nonce="hunter2"',
        'Authentication-Info: rspauth="hunter2"',
        "Security-Verify: ipsec-3gpp;spi-c=hunter2",
        "Identity: hunter2",
        "X-Access-Token: hunter2",
        "X-Conference-PIN: hunter2",
        "X-Other: Bearer hunter2",
        "Call-Info: <https://me:hunter2@example.test/a>",
        "Alert-Info: <http://example.test/?api_key=hunter2>",
        "P-Asserted-Identity: <sip:alice:hunter2@example.test>",
        "Subject: password=hunter2",
    ],
)
def test_no_credential_is_copied(ttcn, line):
    call = [
        (data.replace(b"\r\nCall-ID", f"\r\n{line}\r\nCall-ID".encode()), *ends)
        for data, *ends in calls.plain_call()
    ]
    call = [(re.sub(rb"sip:(\w+)@", rb"sip:\1:hunter2@", data), *ends) for data, *ends in call]
    ttcn.write({"a.pcap": calls.capture(call)})
    for role in ("caller", "callee"):
        outcome = ttcn("convert", "a.pcap", "--as", role)
        assert outcome.status == 0 and "hunter2" not in outcome.stdout + outcome.stderr


def test_the_comments_are_ready_for_like(ttcn):
    allow = "Allow: " + ", ".join(["INVITE", "ACK", "SUBSCRIBE", "OPTIONS"] * 5)
    lines = f'{allow}\r\nWarning: 399 a "b c"\r\nCall-ID'
    ttcn.write(
        {"a.pcap": calls.capture([(INVITE.replace(b"Call-ID", lines.encode()), ALICE, BOB)])}
    )
    script = ttcn("convert", "a.pcap", "--as", "callee").stdout
    template = re.search(r'(?s)like\(".*"\)', script)[0].replace("//", "")
    given = f'{allow}\nWarning: 399 a ""b c""\nSupported: 100rel\nc: application/sdp'
    test = f"""import from SIP all; testcase tc() runs on UserAgent {{
      if (match(f_headers("{given}"), {template})) {{ setverdict(pass) }} }}"""
    assert template.count("\n") == 5
    assert ttcn("run", "a.ttcn", "--simulate", files={"a.ttcn": test}).status == 0


def test_the_page_shows_no_srtp_key(ttcn):
    key = "c2VjcmV0IHNlY3JldCBzZWNyZXQgc2VjcmV0IHNl"
    log = (
        "INVITE sip:b@127.0.0.1 SIP/2.0\nCall-ID: a\nCSeq: 1 INVITE\nContent-Type: application/sdp"
        f"\n\nv=0\na=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:{key}\n"
    )
    ttcn("inspect", "a.txt", "--html", "a.html", files={"a.txt": log})
    page = (ttcn.folder / "a.html").read_text()
    assert "AES_CM_128" in page and key not in page
