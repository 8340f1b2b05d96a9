"""The UE suite against its stand-in, in simulation. tests/peers/ has the runs on real sockets."""

import re
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SUITE = ROOT / "examples" / "ims_ue"
README = (SUITE / "README.md").read_text()
UNRULY = 'repeat := 0.2\nreorder := 0.2\ndelay := "0.001..0.05"\n'
SPECIFIED = "-kTC_15_25", "-kTC_15_27"
CASES = 110
KINDS = "8_2 9_1 11_2 12_2a 12_22 15_8 15_21a 15_25 15_27 15_29 18_1 19_1_5 19_4_5 22_1 G_17_1"
ONE_OF_EACH_KIND = [f"-kTC_{number}" for number in KINDS.split()]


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
    assert Counter(run.verdicts.values()) == {"pass": CASES}, run.stdout
    assert run.stdout.count("ESP was off") == CASES
    assert "not supported" not in run.stdout
    assert set(verdicts(run)) == set(re.findall(r"(?m)^\| `(TC_\w+)`", README))


@pytest.mark.parametrize(
    "chosen", [ONE_OF_EACH_KIND, pytest.param((), marks=pytest.mark.slow)], ids=["some", "all"]
)
def test_they_pass_in_esp_with_delayed_and_repeated_datagrams(ttcn, chosen):
    run = simulate(ttcn, *chosen, *unruly(ttcn), "-ppx_IMS_UseESP=true")
    assert Counter(run.verdicts.values()) == {"pass": len(chosen) or CASES}, run.stdout
    assert "ESP was off" not in run.stdout


def test_legal_quirks_fail_nothing_and_a_publication_is_accepted(ttcn):
    run = simulate(ttcn, *SPECIFIED, "-ppx_quirks=true", "--pcap", "run.pcap")
    assert verdicts(run) == {"TC_15_25": "pass", "TC_15_27": "pass"}, run.stdout
    assert len(set(re.findall(rb"SIP-ETag: (\w+)", (ttcn.folder / "run.pcap").read_bytes()))) == 3


def test_a_pixit_with_no_effect_says_so(ttcn):
    run = simulate(ttcn, "-kTC_8_1", "-ppx_IMS_HomeDomainName_Refreshed=new.example")
    assert "not supported: an ISIM's refresh" in run.stdout


def test_none_passes_with_no_phone(ttcn):
    assert Counter(simulate(ttcn, "--sut", "none").verdicts.values()) == {"inconc": CASES}


def test_none_passes_with_a_phone_that_only_says_ok(ttcn):
    idle = """
      import from UpperTester all;
      function f_idle() runs on UtDevice {
        f_ut_listen();
        alt { [] ut_device.receive { f_ut_accept(); repeat } }
      }"""
    ttcn.write({"idle.ttcn": idle})
    run = simulate(ttcn, "idle.ttcn", "--sut", "idle.f_idle")
    assert len(run.verdicts) == CASES
    assert all("no REGISTER within" in reason for reason in run.reasons.values())


def test_the_stand_in_knows_neither_the_test_cases_nor_their_checks():
    paths = list((SUITE / "stand_in").iterdir())
    assert set(paths) == set(SUITE.rglob("phone*.ttcn"))
    for path in paths:
        text = path.read_text()
        assert "TC_" not in text and "testcasename" not in text
        for module in re.findall(r"import from (\w+)", text):
            is_own = module.startswith("phone") or module == "parameters"
            assert is_own or not list(SUITE.rglob(f"{module}.ttcn"))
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


def test_a_configuration_can_name_each_test_case_in_the_module_that_has_always_had_it(ttcn):
    modules = {
        "registration": "8_1 9_1 10_1 11_2",
        "calls": "12_2 15_11 15_12 15_17 22_1",
        "messages": "15_15 18_1",
        "service_settings": "15_1 15_29",
        "call_transfer": "15_25",
        "call_waiting": "15_28",
        "emergency": "19_1_1",
    }
    names = [f"{module}.TC_{each}" for module, cases in modules.items() for each in cases.split()]
    ttcn.write({"named.cfg": "[EXECUTE]\n" + "\n".join(names)})
    assert list(simulate(ttcn, "-c", "named.cfg", "--sut", "none").verdicts) == names


def test_re_registration_grants_the_times_of_its_clause(ttcn):
    simulate(ttcn, "-kTC_8_2", "--pcap", "run.pcap")
    granted = re.findall(
        rb"Contact: <sip:phone.*;expires=(\d+)", (ttcn.folder / "run.pcap").read_bytes()
    )
    assert granted[:4] == [b"120", b"1200", b"1800", b"600000"]
