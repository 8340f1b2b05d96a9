"""The UE suite against the stand-in, made to do what real phones and UICCs do."""

import pytest

from support.etsi_suites import EXAMPLES

# The first has its registration in the body, and the second in the preamble.
CASES = "TC_8_1", "TC_8_3"
TAMPER = """
import re
def tamper(data, from_stand_in):
    if from_stand_in and re.match({message!r}, data, re.DOTALL):
        return [re.sub({old!r}, {new!r}, data)]
"""
FIRST = rb"REGISTER(?!.*Security-Verify)"
SECOND = rb"REGISTER.*CSeq: 2 "


def simulate(ttcn, *pixits, cases=CASES, change=None):
    options = [f"-k{name}" for name in cases] + [f"-p{each}" for each in pixits]
    if change:
        message, old, new = change
        ttcn.write({"change.py": TAMPER.format(message=message, old=old, new=new)})
        options.append("--tamper=change.py")
    run = ttcn("run", EXAMPLES / "ims_ue", "--simulate", "--seed=1", *options)
    by_case = {name.partition(".")[2]: verdict for name, verdict in run.verdicts.items()}
    return " ".join(by_case[name] for name in cases), "\n".join(run.reasons.values())


@pytest.mark.parametrize(
    "pixits",
    [
        "px_IMS_UseESP=false",
        "px_IMS_UseESP=true px_IMS_CiphAlgo_Def=aes_gcm px_IMS_AuthAlgorithm=aka_xor",
        f"px_IMS_UseESP=true px_IMS_IPSecAlgorithm=aes_gmac px_IMS_AuthOPc='{'AB' * 16}'O "
        "px_IMS_PcscfAddress=[::1]:5060 px_phone_host=::1",
    ],
)
def test_a_phone_that_uses_only_tcp(ttcn, pixits):
    """They resynchronise, authenticate again, and place and take a call."""
    cases = "TC_9_2", "TC_11_2", "TC_12_12", "TC_12_13"
    change = rb"(?:\w+ \S+ )?SIP/2.0", rb"\A.*\nVia: SIP/2.0/UDP", b"is not SIP"
    found = simulate(ttcn, "px_phone_transport=tcp", *pixits.split(), cases=cases, change=change)
    assert found[0] == "pass pass pass pass", found[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "verdicts", "words"),
    [
        ((b"REGISTER", b"Expires: 600000", b"Expires: 3600"), "fail pass", "must be 600000"),
        ((b"REGISTER", b"Expires: 600000\r\n", b""), "fail pass", "must be 600000"),
        ((SECOND, b"Expires: 600000", b"Expires: 3600"), "fail pass", "must be 600000"),
        ((b"REGISTER", rb';\+g.3gpp.icsi-ref=".*?"', b""), "fail pass", "icsi-ref"),
        ((SECOND, rb', *opaque=".*?"', b""), "fail pass", "opaque of the challenge"),
        ((b"REGISTER", b'opaque="', b'opaque="0'), "fail inconc", "opaque is not the challenge's"),
        ((b"SUBSCRIBE", b"Expires: 600000", b"Expires: 7200"), "fail pass", "Expires must"),
        ((b"SUBSCRIBE", b"sip:PublicId1@3gpp.org", b"tel:+331234567"), "fail pass", "Request-URI"),
        ((b"SUBSCRIBE", rb"(<sip:127[^>]*)>", rb"\1;transport=UDP>"), "pass pass", ""),
        ((b"SUBSCRIBE", rb"(<sip:127[^>]*)>", rb"\1;transport=sctp>"), "fail inconc", "Route must"),
        ((b"REGISTER", b"PublicId1", b"PublicId2"), "pass pass", ""),
        ((b"REGISTER|SUBSCRIBE", b"PublicId1", b"PublicId3"), "pass pass", ""),
        ((b"REGISTER", b"PublicId1", b"PublicId4"), "fail inconc", "From must be"),
        ((b"REGISTER", b"(To: .*)PublicId1", rb"\1PublicId2"), "fail inconc", "To must be"),
        ((SECOND, b"PublicId1", b"PublicId2"), "fail inconc", "as in the last REGISTER"),
        ((b"REGISTER.*Expires: 0", b"PublicId1", b"PublicId2"), "fail fail", "as it is registered"),
        ((b"REGISTER", b"Expires: 600000", b"Expires: 0"), "fail inconc", "above 0"),
        ((b"SUBSCRIBE", b"PublicId1", b"PublicId4"), "fail inconc", "must be"),
    ],
)
def test_a_preamble_takes_what_is_legal_and_the_body_what_is_specified(
    ttcn, change, verdicts, words
):
    found, reasons = simulate(ttcn, change=change)
    assert found == verdicts and words in reasons, reasons


@pytest.mark.parametrize(
    ("message", "offer", "verdicts", "words"),
    [
        (
            FIRST,
            b"alg=hmac-md5-96",
            "fail inconc",
            "set px_IMS_IPSecAlgorithm := hmac_md5_96 and px_IMS_CiphAlgo_Def := nociph",
        ),
        (FIRST, b"alg=null;ealg=aes-gcm", "fail inconc", "px_IMS_CiphAlgo_Def := aes_gcm"),
        (FIRST, b"alg=null;ealg=null", "fail inconc", "px_IMS_CiphAlgo_Def choose"),
        (SECOND, b"alg=hmac-md5-96", "fail inconc", "must offer alg=hmac-sha-1-96"),
    ],
)
def test_other_algorithms_name_the_pixits(ttcn, message, offer, verdicts, words):
    found, reasons = simulate(ttcn, change=(message, rb"alg=[\w-]+;ealg=[\w-]+", offer))
    assert found == verdicts and words in reasons, reasons


def test_algorithms_that_do_not_go_together_are_an_error(ttcn):
    found, reasons = simulate(ttcn, "px_IMS_IPSecAlgorithm=nointeg", cases=CASES[:1])
    assert found == "error" and "cannot go with px_IMS_CiphAlgo_Def := aes_cbc" in reasons


def test_opc_takes_the_place_of_op(ttcn):
    """The keys are those of TS 35.208's test set 1."""
    script = """import from IMS all;
      testcase tc() runs on IMS_PTC {
        log(f_aka_vector(f_ims_keys(), 0, -, '23553CBE9637A89D218AE64DAE47BF35'O).res);
      }"""
    keys = "K='465B5CE8B199B49FAA5F0A2EE238A6BC'O", "OPc='CD63CB71954A9F4E48A5994E37A02BAF'O"
    options = [f"-ppx_IMS_Auth{each}" for each in (*keys, f"OP='{'00' * 16}'O")]
    run = ttcn("run", "t.ttcn", "--simulate", *options, files={"t.ttcn": script})
    assert "'A54211D5E3BA50BF'O" in run.stdout


TAKES_CALL = """import from IMS all;
  testcase tc() runs on IMS_PTC system IMS_System {
    f_ims_preamble(IPCAN_SpeechCall);
    f_ims_begin_body();
    var IMS_Call mt := f_ims_mt_call();
    f_ims_hold(mt, 14);
    setverdict(pass);
  }"""
PLAIN = "-ppc_Preconditions=false", "-ppc_MTSI=false"
CHANGES = """
import re
def tamper(data, from_stand_in):
    if from_stand_in and re.match({!r}, data, re.DOTALL):
        head, _, body = data.partition(b"\\r\\n\\r\\n")
        return {}
def with_body(head, body):
    return [re.sub(rb"Length: \\d+", b"Length: %d" % len(body), head) + b"\\r\\n\\r\\n" + body]
"""
OTHER_CODEC = "with_body(head, re.sub(rb'RTP/AVP [ 0-9]+', b'RTP/AVP 18', body))"
MORE_STREAMS = r"with_body(head, body + b'm=video 41002 RTP/AVP 31\r\n')"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "message", "result", "words"),
    [
        (PLAIN, b"SIP/2.0 180", "[data.replace(b'180 Ringing', b'183 Progress')]", ""),
        ((), b"SIP/2.0 180", "[data.replace(b'180 Ringing', b'182 Queued')]", ""),
        (PLAIN, b"SIP/2.0 180", "[data.replace(b'180 Ringing', b'486 Busy')]", "486 Busy"),
        (PLAIN, b"SIP/2.0 200.*sendrecv", OTHER_CODEC, "none of the offer's codecs"),
        (PLAIN, b"SIP/2.0 200.*sendrecv", MORE_STREAMS, "the answer has audio, video"),
        (PLAIN, b"SIP/2.0 200.*recvonly", OTHER_CODEC, "none of the offer's codecs"),
        ((), b"SIP/2.0 183", MORE_STREAMS, "Step 4 (183 Session Progress): the answer must fit"),
        ((), rb"SIP/2.0 200.*\d UPDATE", MORE_STREAMS, "Step 8 (200 OK): the answer must fit"),
    ],
)
def test_a_phone_need_not_send_180_but_must_answer_the_offer(ttcn, options, message, result, words):
    """It holds in a script that enforces neither the sequence nor the monitor's rules."""
    ttcn.write({"t.ttcn": TAKES_CALL, "change.py": CHANGES.format(message, result)})
    given = "-I", EXAMPLES / "ims_ue", "--sut=phone.f_phone", "--tamper=change.py", "--seed=1"
    run = ttcn("run", "t.ttcn", "--simulate", *given, *options)
    assert run.verdicts == {"t.tc": "fail" if words else "pass"}, run.stdout
    assert words in run.reasons.get("t.tc", "")


SLOW_TO_LEAVE = """
orders = 0
def tamper(data, from_stand_in):
    global orders
    orders += b"SWITCH_OFF" in data
    if from_stand_in and orders == 2:
        return [({seconds} + (b"OK\\r" in data), data)]
"""


@pytest.mark.parametrize("seconds", [0.5, 4.0, 20.0])
def test_a_deregistration_is_answered_until_the_phone_has_confirmed_switching_off(ttcn, seconds):
    ttcn.write({"slow.py": SLOW_TO_LEAVE.format(seconds=seconds)})
    options = "-kTC_8_1", "-ppx_IMS_OptionalWait=1.0", "--tamper=slow.py", "-v"
    run = ttcn("run", EXAMPLES / "ims_ue", "--simulate", "--seed=1", *options)
    leaving = run.stdout.rpartition("SWITCH_OFF")[2]
    assert run.status == 0 and "200 OK" in leaving.partition("REGISTER")[2], run.stdout
