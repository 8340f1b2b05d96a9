"""Scenarios in simulation, with another as the stand-in. tests/peers compares them with SIPp."""

import re
import time
from base64 import b64encode
from hashlib import md5

import pytest

from support.certificates import write_certificate
from support.sipp_scenarios import (
    ANSWER,
    ANSWERED,
    HANG_UP,
    HUNG_UP,
    INVITE,
    OPTIONS,
    PAIRS,
    RESPONSES,
    RETRANS,
    SDP,
    exchange,
    label,
    must,
    nop,
    pause,
    recv,
    request,
    response,
    scenario,
)

_TAMPER = """
def tamper(data, from_stand_in):
    with open("wire", "a") as file:
        print(repr((from_stand_in, data)), file=file)
    return {rule}
"""
ANSWERING = [recv("OPTIONS"), response(200)]


class Played:
    def __init__(self, outcome, folder):
        self.outcome, self.output = outcome, outcome.stdout + outcome.stderr
        assert outcome.report, self.output
        self.verdict, self.reason = outcome.report["verdict"], " ".join(outcome.reasons.values())
        wire = folder / "wire"
        self.wire = list(map(eval, wire.read_text().splitlines())) if wire.exists() else []
        self.sent = [data for is_theirs, data in self.wire if not is_theirs]
        self.words = [
            each.removeprefix(b"SIP/2.0 ").split()[0].decode("latin-1") for each in self.sent
        ]


@pytest.fixture
def play(module_ttcn):
    def run(ours, theirs, *options, rule="None", files=None, findings=()):
        texts = (each if isinstance(each, str) else scenario(*each) for each in (ours, theirs))
        written = dict(zip(("ours.xml", "theirs.xml"), texts, strict=True))
        written["tamper.py"] = _TAMPER.format(rule=rule)
        (module_ttcn.folder / "wire").unlink(missing_ok=True)
        is_callee = re.search("<(send|recv)", written["ours.xml"])[1] == "recv"
        outcome = module_ttcn(
            *("run", "ours.xml", "--sut", "theirs.f_scenario", "--simulate"),
            *("--tamper", "tamper.py", f"-ppx_{'local' if is_callee else 'remote'}=127.0.0.1:5070"),
            *([] if "-v" in options else ["-ppx_sip_monitor=off"]),
            *options,
            files=written | (files or {}),
            findings=findings,
        )
        return Played(outcome, module_ttcn.folder)

    return run


@pytest.mark.slow
@pytest.mark.parametrize("name", PAIRS)
def test_a_pair_passes_and_its_fault_is_found(play, name):
    pair = PAIRS[name]
    other = "callee" if pair.victim == "caller" else "caller"
    good, bad = (
        play(files[f"{pair.victim}.xml"], files[f"{other}.xml"], *pair.ttcn, files=files)
        for files in (pair.files(), pair.files(faulty=True))
    )
    assert good.verdict == "pass" and "sut: fail" not in good.output, good.output
    assert bad.verdict == "fail" and re.search(pair.reason, bad.reason), bad.output


def test_a_failure_shows_the_xml_the_ladder_and_the_monitors_findings(play):
    theirs = [recv("INVITE"), response(486, CSeq="CSeq: 1 INVITE\nContact: <"), recv("ACK")]
    played = play([INVITE, *ANSWERED], theirs, "-v", findings={"header-malformed"})
    line = scenario(INVITE).count("\n")
    assert f"ours.xml:{line}:1: the scenario does not expect 486 X to INVITE here" in played.output
    assert "the status should be 200, but is 486" in played.output
    assert '<recv response="200" rrs=' in played.output and re.search("<-+ 486 X", played.output), (
        played.output
    )
    assert [each["side"] for _, each in played.outcome.findings] == ["peer"]
    assert played.words == ["INVITE", "ACK"]


def test_check_and_list_take_a_scenario(ttcn):
    files = {"my-call.xml": scenario(OPTIONS), "bad.xml": scenario("<wait/>"), "x.xml": "<a/>"}
    assert ttcn("list", "my-call.xml", files=files).stdout == "my_call.tc_my_call\n"
    assert ttcn("check", "bad.xml").stderr.startswith("bad.xml:3:1: error: a scenario has no")
    assert "a SIPp scenario" in ttcn("check", "x.xml").stderr
    assert "-p px_remote=" in ttcn("run", "my-call.xml", "--simulate").stdout


@pytest.mark.parametrize(("first", "count", "seconds"), [(INVITE, 6, 31.5), (OPTIONS, 10, 31.5)])
def test_a_message_is_sent_again_by_sipps_schedule(play, first, count, seconds):
    played = play([first, recv(200)], [recv("BYE")], rule="[]")
    assert len(played.sent) == count and f"no answer in {seconds} s" in played.reason


def test_ontimeout_of_a_message_that_has_no_answer(play):
    unanswered = request("OPTIONS", given=f'{RETRANS} ontimeout="on"')
    steps = [unanswered, recv(200), label("on")]
    assert play([*steps, request("INFO")], ANSWERING, rule="[]").verdict == "pass"
    assert play(steps, ANSWERING, rule="[]").verdict == "fail"
    assert play([OPTIONS, OPTIONS], ANSWERING, rule="[]").verdict == "fail"


@pytest.mark.parametrize(
    ("delay", "words"),
    [(0, ["INVITE", "ACK", "ACK", "BYE"]), (1.5, ["INVITE", "ACK", "BYE", "ACK"])],
)
def test_a_200_that_comes_again_gets_its_ack_again(play, delay, words):
    ours = [INVITE, *ANSWERED, pause(1000), *HANG_UP, pause(1000)]
    rule = f"[data, ({delay}, data)] if from_stand_in and b'1 INVITE' in data else None"
    played = play(ours, [recv("INVITE"), *ANSWER, *HUNG_UP], rule=rule)
    assert (played.verdict, played.words) == ("pass", words)


@pytest.mark.parametrize(
    ("answers", "verdict", "words"),
    [([200], "pass", ["200", "200"]), ([100, 200], "fail", ["100", "200"])],
)
def test_a_request_that_comes_again_is_known_until_a_second_answer(play, answers, verdict, words):
    ours = [recv("OPTIONS"), *map(response, answers), '<timewait milliseconds="1000"/>']
    played = play(ours, [request("OPTIONS")], rule="[data, (0.5, data)] if from_stand_in else None")
    assert (played.verdict, played.words) == (verdict, words)


@pytest.mark.slow
@pytest.mark.parametrize(("ours", "statuses", "verdict"), RESPONSES)
def test_which_responses_are_accepted(play, ours, statuses, verdict):
    played = play(*exchange(ours, statuses))
    assert played.verdict == verdict, played.output


def test_a_status_may_be_a_regular_expression(play):
    ours = ['<recv response="18.|200" regexp_match="true"/>']
    assert [play(*exchange(ours, [each])).verdict for each in (183, 202)] == ["pass", "fail"]


def test_a_response_to_a_method_that_was_not_sent_is_not_accepted(play):
    played = play([OPTIONS, recv(200)], [recv("OPTIONS"), response(200, CSeq="CSeq: 1 BYE")])
    assert played.verdict == "fail" and "answers no request" in played.output


@pytest.mark.parametrize(
    ("option", "verdict", "words"),
    [
        ("px_sipp_pause=1.0", "fail", ["OPTIONS", "BYE"]),
        ("px_sipp_hang_up=false", "fail", ["OPTIONS"]),
        ("px_sipp_auto_answer=true", "pass", ["OPTIONS", "200"]),
        ("px_sipp_abort_on_unexpected=false", "pass", ["OPTIONS"]),
        ("px_sipp_ignore_in_pause=true", "pass", ["OPTIONS"]),
    ],
)
def test_sipps_default_behaviours_and_their_options(play, option, verdict, words):
    played = play([OPTIONS, recv(200), pause(500)], [*ANSWERING, request("NOTIFY")], f"-p{option}")
    assert (played.verdict, played.words) == (verdict, words)


def test_another_call_is_ignored_and_named(play):
    theirs = [recv("OPTIONS"), response(200, Call_ID="Call-ID: other")]
    played = play([request("OPTIONS"), recv(200)], theirs, "-ppx_sipp_recv_timeout=2.0")
    assert "within 2 s" in played.reason and "ignored: another Call-ID, other" in played.output


def test_a_connection_that_is_refused_fails_the_call(play):
    played = play([request("OPTIONS")], [request("OPTIONS")], "-ppx_transport=tcp")
    assert played.verdict == "fail" and "OPTIONS did not reach" in played.reason


def test_injection_files_are_read_side_by_side(play):
    fields = 'X: [call_number] [field1] [field0 file="b.csv"] [field0 line="[$at]"] [field7].'
    ours = [nop('<lookup assign_to="at" file="a.csv" key="z"/>'), request("OPTIONS", fields)]
    files = {
        "in/a.csv": "SEQUENTIAL\r\nx;1\r\n#no\r\ny;2\r\nz;3\r\n\r\nlost;4\r\n",
        "in/b.csv": "RANDOM,PRINTF=2,PRINTFOFFSET=7\nu%03d\n",
    }
    played = play(ours, ANSWERING, "--data", "in/a.csv", "--data", "in/b.csv", files=files)
    found = [re.search(rb"X: (.*) \.", each)[1] for each in played.sent]
    assert found == [b"1 1 u007 z", b"2 2 u008 z", b"3 3 u007 z"]
    assert "line 2 of the injection file has no field 7" in played.output
    assert "--data" in play([request("OPTIONS", "[field0]")], ANSWERING).reason
    assert "warning: no test case" in play([OPTIONS], ANSWERING, "--data", "in/a.csv").output


def test_a_table_may_still_have_the_heading_user(ttcn):
    script = "type component C {} testcase tc(charstring p_user) runs on C { setverdict(pass) }"
    files = {"a.ttcn": script, "a.csv": "USER\nalice\n"}
    assert ttcn("list", "a.ttcn", "--data", "a.csv", files=files).stdout == 'a.tc("alice")\n'


@pytest.mark.parametrize(
    "word", ["[$text]", '\\"[$text]\\"', "'[$text]'", '\\"$(printf %s [$text])\\"', "''[$text]"]
)
def test_a_peers_text_stays_one_argument_of_a_command(play, module_ttcn, word):
    text, output = "a  b'; touch x; \"$(touch x)`touch x` * \\", module_ttcn.folder / "out"
    output.unlink(missing_ok=True)
    command = f"""<exec command="printf '%s|' {word} > part; mv part out"/>"""
    steps = [OPTIONS, recv(200, "", must("X: ", ".*", "text"), command)]
    theirs = [recv("OPTIONS"), response(200, f"X: {text}")]
    refused = play(steps, theirs)
    assert refused.verdict == "error" and "--allow-commands" in refused.reason and not refused.sent
    assert play(steps, theirs, "--allow-commands").verdict == "pass"
    for _ in range(6000):
        if not output.exists():
            time.sleep(0.01)
    assert output.read_text() == f"{text}|" and not (module_ttcn.folder / "x").exists()


def test_a_command_that_would_run_a_peers_text_is_refused(play):
    steps = [OPTIONS, recv(200), nop("""<exec command="sh -c 'echo [last_To:]'"/>""")]
    played = play(steps, ANSWERING, "--allow-commands")
    assert played.verdict == "error" and "sh could take a value for code" in played.reason


@pytest.mark.slow
def test_twins_exchange_commands(play):
    def command(text):
        return f"<sendCmd><![CDATA[Call-ID: [call_id]\nX: {text}]]></sendCmd>"

    def awaited(text):
        return f"""<recvCmd><action>{must("X: ", f"^{text}$")}</action></recvCmd>"""

    ours = [command("ping"), awaited("pong"), OPTIONS, recv(200)]
    for word, verdict in (("pong", "pass"), ("pang", "fail")):
        theirs = [awaited("ping"), command(word), *ANSWERING]
        assert play(ours, theirs, "-ppx_sipp_twin=127.0.0.1:7000").verdict == verdict


def test_audio_and_digits_are_played_and_echoed(play):
    playing = nop('<exec rtp_stream="a.raw,2,0"/>', '<exec play_dtmf="5,60"/>')
    ours = [INVITE, *ANSWERED, playing, pause(2000), *HANG_UP]
    theirs = [recv("INVITE"), response(200, body=SDP), recv("ACK"), *HUNG_UP]
    played = play(
        ours,
        theirs,
        "-ppx_sipp_rtp_echo=true",
        rule="[] if from_stand_in and data[0] == 128 else None",
        files={"a.raw": bytes(range(240))},
    )
    media = [each for each in played.sent if each[0] == 0x80]
    assert b"".join(each[12:] for each in media if each[1] == 0) == bytes(range(240)) * 2
    assert [each[12:14] for each in media if each[1]] == [b"\5\x0a"] * 3 + [b"\5\x8a"] * 3
    assert [data for is_theirs, data in played.wire if is_theirs and data[0] == 0x80] == media


def test_aka_is_answered(play):
    # Test set 1 of TS 35.207.
    rand, autn = "23553cbe9637a89d218ae64dae47bf35", "55f328b43577b9b94a9ffac354dfafb3"
    keys = "aka_K=0x465b5ce8b199b49faa5f0a2ee238a6bc aka_OP=0xcdc202d5123e20f62b6d676ac72cb318"
    nonce = b64encode(bytes.fromhex(rand + autn)).decode()
    challenge = f'WWW-Authenticate: Digest realm="r", nonce="{nonce}", algorithm=AKAv1-MD5'
    ours = [OPTIONS, recv(401, 'auth="true"'), request("OPTIONS", f"[authentication {keys}]")]
    played = play(ours, [recv("OPTIONS"), response(401, challenge)])
    secret = md5(b"service:r:" + bytes.fromhex("a54211d5e3ba50bf")).hexdigest()
    target = md5(b"OPTIONS:sip:127.0.0.1:5070").hexdigest()
    assert md5(f"{secret}:{nonce}:{target}".encode()).hexdigest().encode() in played.sent[1]


def test_a_callee_answers_a_proxys_options_and_waits_on(play):
    ping = request("OPTIONS").replace("[call_id]", "ping")
    ours, theirs = [recv("MESSAGE"), response(200)], [ping, pause(100), request("MESSAGE")]
    played = play(ours, theirs, "-ppx_sipp_auto_answer=true")
    assert (played.verdict, played.words) == ("pass", ["200", "200"])


def test_a_password_in_a_scenario_is_not_shown(ttcn):
    text = "<send><![CDATA[BYE a\\x0A[authentication password=Zx81sinclair] {}]]></send>"
    files = {"a.xml": scenario(text.format("")), "b.xml": scenario(text.format("["))}
    for name, words in (("a.xml", "needs a challenge"), ("b.xml", "starts no keyword")):
        outcome = ttcn("run", name, "--simulate", "-ppx_remote=127.0.0.1", files=files)
        output = outcome.stdout + outcome.stderr
        assert words in output and "<send>" in output and "Zx81" not in output


@pytest.mark.slow
def test_the_other_actions(play):
    steps = [
        nop(
            '<assign assign_to="tiny" value="1e-5"/><multiply assign_to="tiny" value="-2e+6"/>',
            '<divide assign_to="tiny" variable="zero"/><index assign_to="at"/>',
            '<sample assign_to="s" distribution="uniform" min="3" max="3"/>',
            '<gettimeofday assign_to="sec,usec"/><warning message="careful"/>',
            '<insert file="a.csv" value="new;7"/><replace file="a.csv" line="0" value="old;8"/>',
            '<setdest host="127.0.0.1" port="5999" protocol="udp"/><jump value="2"/>',
        ),
        nop('<error message="not skipped"/>'),
        '<pause distribution="exponential" mean="10" next="on" chance="0"/>',
        nop('<setdest host="[remote_ip]" port="[remote_port]" protocol="[transport]"/>'),
        request("OPTIONS", 'X: [$tiny] [$s] [field1] [field1 line=1] [file name="a.txt"]'),
        label("on"),
        recv(200, 'timeout="100"'),
        nop('<error message="done [last_cseq_number]"/>'),
    ]
    files = {"a.csv": "USER\nold;1\n", "a.txt": "text"}
    played = play(steps, ANSWERING, "--data", "a.csv", files=files)
    assert played.reason.startswith("done 1\n") and "warning: careful" in played.output
    assert b"X: -20.000000 3.000000 8 7 text\r" in played.sent[0]


@pytest.mark.slow
def test_a_call_over_tls_and_ipv6(play, module_ttcn):
    certificate, key = write_certificate(module_ttcn.folder)
    files = f"-ppx_sipp_certificate_file={certificate}", f"-ppx_sipp_key_file={key}"
    options = "-ppx_transport=tls", "-ppx_remote=[::1]:5061", *files
    played = play([INVITE, *ANSWERED], [recv("INVITE"), *ANSWER], *options)
    assert played.verdict == "pass", played.output
    assert b"Via: SIP/2.0/TLS [::1]:" in played.sent[0] and b"c=IN IP6 ::1\r" in played.sent[0]


def test_a_key_is_set_by_its_name_even_if_that_is_no_identifier(play):
    keys = "to", "content-type", "rtp.port", "sip_domain", "remote"
    ours = [request("OPTIONS", " ".join(["Subject:", *(f"[{each}]" for each in keys)])), recv(200)]
    played = play(ours, ANSWERING, *(f"-p{key}={at}" for at, key in enumerate(keys)))
    assert played.verdict == "pass" and b"Subject: 0 1 2 3 4\r\n" in played.sent[0]
