"""The UE suite against its stand-in, in simulation. tests/peers/ has the runs on real sockets."""

import csv
import re
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SUITE = ROOT / "examples" / "ims_ue"
README = (SUITE / "README.md").read_text()
FAULTS = list(csv.DictReader((SUITE / "faults.csv").read_text().splitlines()))
UNRULY = 'repeat := 0.2\nreorder := 0.2\ndelay := "0.001..0.05"\n'
SPECIFIED = "-kTC_15_25", "-kTC_15_27"

REASONS = {
    "wrong_aka_response": "Step 3 (REGISTER): Authorization must answer the challenge",
    "no_security_verify": "Step 3 (REGISTER): Security-Verify must have ipsec-3gpp",
    "register_unprotected": "Step 3 (REGISTER): the request must come over the security",
    "no_reg_subscription": "Step 5 (SUBSCRIBE): the UE must subscribe to the event reg",
    "late_refresh": "Step 1 (REGISTER): the UE must register again when half",
    "deregister_with_expiry": "must ask for an expiry of 0",
    "ignore_min_expires": "Step 3 (REGISTER): the expiry must be at least Min-Expires",
    "answer_bad_mac": "must have an empty response",
    "same_security_client": "must have new SPIs",
    "wrong_auts": "must have a valid auts",
    "resubscribe_at_once": "must not subscribe again before Retry-After",
    "register_when_rejected": "must not register again",
    "ignore_shortening": "Step 3 (REGISTER): the UE must register again when half",
    "redial_at_once": "must not try again before Retry-After",
    "no_preconditions": "must have segmented QoS preconditions",
    "no_service_route": "Step 1 (INVITE): Route must have",
    "no_media": "Step 13 (media): media does not flow",
    "ring_early": "must not alert or answer before the preconditions",
    "ring_before_update": "Step 7 (UPDATE): the UE must not alert before the preconditions",
    "response_unprotected": "must use the security associations",
    "oip_stays_off": "OIP must be active",
    "oir_not_restricted": "OIR must be active, and restrict",
    "forward_only_when_busy": "a rule with no condition must forward",
    "hold_with_sendrecv": "no offer came, only a request that changes nothing",
    "no_rtcp_on_hold": "RTCP must go on during a hold",
    "accept_hold_with_sendrecv": "the answer to a hold must be recvonly",
    "media_on_hold": "RTP goes on, but must have stopped",
    "mwi_without_accept": "Accept must have application/simple-message-summary",
    "ignore_remote_target": "Step 17 (BYE): the Request-URI",
    "target_not_held": "Step 17 (INVITE or UPDATE): the UE must hold",
    "no_replaces": "Step 21 (REFER): Refer-To must have a Replaces",
    "replaces_tags_swapped": "Step 21 (REFER): Replaces must name the dialog with the target",
    "no_require_replaces": "Step 21 (REFER): Refer-To must have Require=replaces",
    "refer_to_contact": "Step 21 (REFER): Refer-To, as the target's public address",
    "wrong_referred_by": "Step 21 (REFER): Referred-By",
    "refer_without_privacy": "Step 21 (REFER): Privacy must have user",
    "refer_unprotected": "the security associations",
    "bye_before_transfer_ends": "must keep the call with sip:User-C",
    "transfer_bye_without_route": "Step 33 (BYE, optional): Route must have",
    "replaces_early_only": "Step 21 (REFER): Replaces must not be early-only",
    "route_set_reversed": "Step 21 (REFER): Route must have",
    "response_to_somebody_else": "Step 24 (200 OK): To, as in the request",
    "ringing_with_new_tag": "Step 9 (180 Ringing): To must have the same tag",
    "answer_before_user_acts": "must let the call wait for its user",
    "no_alert_info": "Step 9 (180 Ringing): Alert-Info must have <urn:alert:service:call-waiting>",
    "wrong_alert_info": "but it is <urn:alert:service:normal>",
    "busy_for_second_call": "486 Busy Here",
    "bye_before_user_acts": "Step 11a (the user ends the first call and answers): the UE must",
    "keep_first_call": "Step 14 (BYE): the UE must end its first call",
    "bye_unprotected": "the security associations",
    "cancel_answered_with_486": "486 Busy Here, not 487",
    "cancel_ends_both_calls": "must keep its first call",
    "wrong_gba_key": "is not authentic",
    "no_gba_token": "must have the token 3gpp-gba",
    "wrong_service_centre": "for the service centre",
    "wrong_rp_reference": "RP-ACK with the reference",
    "no_sos_parameter": "Contact must have the parameter sos",
    "no_location": "Geolocation is required",
    "no_session_refresh": "must refresh the session before it expires",
}


def simulate(ttcn, *options, seed=1):
    run = ttcn("run", SUITE, "--simulate", f"--seed={seed}", *options)
    assert run.status in (0, 1), run.stderr
    return run


def verdicts(run):
    return {name.partition(".")[2]: verdict for name, verdict in run.verdicts.items()}


def steps(run):
    return tuple(re.findall(r"mtc: Step (\w+):", run.stdout))


def unruly(ttcn):
    ttcn.write({"unruly.cfg": (SUITE / "ttcn.cfg").read_text() + UNRULY})
    return "-c", "unruly.cfg"


def test_all_pass_and_say_that_esp_was_off(ttcn):
    run = simulate(ttcn)
    assert Counter(run.verdicts.values()) == {"pass": 27}, run.stdout
    assert run.stdout.count("ESP was off") == 27
    assert "not supported" not in run.stdout
    assert set(verdicts(run)) == set(re.findall(r"(?m)^\| `(TC_\w+)`", README))
    assert set(verdicts(run)) == {row["testcase"] for row in FAULTS}


def test_all_pass_in_esp_with_delayed_and_repeated_datagrams(ttcn):
    run = simulate(ttcn, *unruly(ttcn), "-ppx_IMS_UseESP=true")
    assert Counter(run.verdicts.values()) == {"pass": 27}, run.stdout
    assert "ESP was off" not in run.stdout


def test_legal_quirks_fail_nothing_and_a_publication_is_accepted(ttcn):
    run = simulate(ttcn, *SPECIFIED, "-ppx_quirks=true", "--pcap", "run.pcap")
    assert verdicts(run) == {"TC_15_25": "pass", "TC_15_27": "pass"}, run.stdout
    assert len(set(re.findall(rb"SIP-ETag: (\w+)", (ttcn.folder / "run.pcap").read_bytes()))) == 3


def test_a_pixit_with_no_effect_says_so(ttcn):
    run = simulate(ttcn, "-kTC_8_1", "-ppx_IMS_HomeDomainName_Refreshed=new.example")
    assert "not supported: an ISIM's refresh" in run.stdout


def test_none_passes_with_no_phone(ttcn):
    assert Counter(simulate(ttcn, "--sut", "none").verdicts.values()) == {"inconc": 27}


def test_none_passes_with_a_phone_that_only_says_ok(ttcn):
    idle = """
      import from UpperTester all;
      function f_idle() runs on UtDevice {
        f_ut_listen();
        alt { [] ut_device.receive { f_ut_accept(); repeat } }
      }"""
    ttcn.write({"idle.ttcn": idle})
    run = simulate(ttcn, "idle.ttcn", "--sut", "idle.f_idle")
    assert len(run.verdicts) == 27
    assert all("no REGISTER within" in reason for reason in run.reasons.values())


@pytest.mark.parametrize("row", FAULTS, ids=lambda row: row["fault"])
def test_a_fault_fails_its_test_case_and_the_reason_names_the_rule(ttcn, row):
    # The monitor would be first to notice some of them, and hide whether the step does.
    options = f"-k{row['testcase']}", f"-ppx_fault={row['fault']}", "-ppx_sip_monitor=off"
    run = simulate(ttcn, *options)
    assert verdicts(run) == {row["testcase"]: "fail"}, run.stdout
    assert REASONS[row["fault"]] in "".join(run.reasons.values())


def test_every_fault_is_listed():
    declared = (
        (SUITE / "stand_in" / "phone_faults.ttcn").read_text().partition("{")[2].partition("}")[0]
    )
    assert re.findall(r"\w+", declared) == ["no_fault", *(row["fault"] for row in FAULTS)]
    counts = Counter(row["testcase"] for row in FAULTS)
    assert min(counts["TC_15_25"], counts["TC_15_27"]) >= 5


def test_the_stand_in_knows_neither_the_test_cases_nor_their_checks():
    paths = list((SUITE / "stand_in").iterdir())
    assert set(paths) == set(SUITE.rglob("phone*.ttcn"))
    for path in paths:
        text = path.read_text()
        assert "TC_" not in text and "testcasename" not in text
        for module in re.findall(r"import from (\w+)", text):
            assert module.startswith("phone") or not list(SUITE.rglob(f"{module}.ttcn"))
            assert module in ("IMS_Parameters", "IMS_Protection") or not module.startswith("IMS")


def test_the_ladder_shows_the_steps(ttcn):
    stdout = simulate(ttcn, "-q", "-kTC_15_27", "-ppx_fault=no_alert_info").stdout
    assert re.search(r"== Step 7: UPDATE\n.*- UPDATE -.*\n *== Step 8: 200 OK\n", stdout), stdout
    assert "== Step 9: 180 Ringing" in stdout
    assert "RTCP" not in stdout


@pytest.mark.parametrize(
    ("parameters", "skipped"),
    [
        ("pc_IMS_Sec=false pc_IMS_EarlySec=true", {"TC_11_2"}),
        ("pc_IMS_Sec=false pc_IMS_Digest=true pc_Preconditions=false", {"TC_11_2"}),
        ("px_UEwithISIM=false px_IMS_AuthSQN=1000 pc_XCAP_GBA=false", set()),
        ("px_IMS_PcscfAddress=[::1]:5060 px_phone_host=::1 pc_OIP=false", {"TC_15_1"}),
        (
            "px_IMS_UseESP=true px_IMS_IPSecAlgorithm=hmac_md5_96 px_IMS_CiphAlgo_Def=des_ede3_cbc "
            "px_IMS_SPI_ValidValueList_PDN1=300,301,302,303",
            set(),
        ),
    ],
)
def test_other_pics_and_pixits(ttcn, parameters, skipped):
    names = "TC_8_1", "TC_11_2", "TC_15_1", "TC_15_25", "TC_15_27"
    options = [f"-k{name}" for name in names] + [f"-p{each}" for each in parameters.split()]
    run = simulate(ttcn, *options)
    wanted = {name: "skipped" if name in skipped else "pass" for name in names}
    assert verdicts(run) == wanted, run.stdout


@pytest.mark.parametrize(
    ("parameter", "words"),
    [
        ("px_IMS_SPI_ValidValueList_PDN1=300,7", "at least 256 as its value 2"),
        ("pc_IMS_Sec=false", "one of pc_IMS_Sec, pc_IMS_EarlySec and pc_IMS_Digest"),
    ],
)
def test_bad_parameters_are_named(ttcn, parameter, words):
    run = simulate(ttcn, "-kTC_8_1", f"-p{parameter}")
    assert verdicts(run) == {"TC_8_1": "error"}
    assert words in run.reasons["registration.TC_8_1"]


@pytest.mark.peer
def test_transfer_and_waiting_pass_for_100_seeds_that_take_every_optional_step(ttcn):
    orders = set()
    for seed in range(100):
        quirks = f"-ppx_quirks={str(seed % 3 == 0).lower()}"
        run = simulate(ttcn, *SPECIFIED, quirks, *(unruly(ttcn) if seed % 2 else ()), seed=seed)
        assert verdicts(run) == {"TC_15_25": "pass", "TC_15_27": "pass"}, f"{seed}\n{run.stdout}"
        orders.add(" ".join(steps(run)) + " ")
    transfer = "1 2 3 4 5", "1 3 5", "9 10 11 12", "9 12", "17 18 19 20 21", "17 19 21"
    endings = "32 33 34 1", "32 33 1"
    waiting = "9 10 11 11a", "9 11a", "11a 14 15 12 13", "11a 12 13 14 15"
    for wanted in (*transfer, *endings, *waiting):
        assert any(f"{wanted} " in order for order in orders), wanted


def test_the_configuration_for_a_real_phone_is_valid(ttcn):
    settings = re.search(r"```ini\n(.*?)\[TESTPORT", README, re.DOTALL)[1]
    ttcn.write({"real.cfg": settings})
    options = "-c", "real.cfg", "--sut", "phone.f_phone", "-ppx_phone_host=192.0.2.2"
    run = simulate(ttcn, *options, "-kTC_8_2", "-kTC_15_1", "-kTC_15_17")
    assert verdicts(run) == {"TC_8_2": "pass", "TC_15_1": "pass", "TC_15_17": "skipped"}, run.stdout
