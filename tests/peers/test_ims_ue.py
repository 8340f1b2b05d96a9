"""The UE suite on real sockets: against its stand-in, and against linphonec and baresip."""

import json
import re
import shutil
import sys
from collections import Counter
from pathlib import Path

import pytest

pytestmark = pytest.mark.peer

SUITE = Path(__file__).parents[2] / "examples" / "ims_ue"
TTCN = Path(sys.executable).with_name("ttcn")
WITHOUT_RIGHTS = "setpriv", "--bounding-set=-all", "--inh-caps=-all"
QUICK = (
    "-ppx_IMS_FinalWait=0.1",
    "-ppx_IMS_OptionalWait=0.3",
    "-ppx_ShortExpiry=6",
)
# One of each kind. The others wait for long timers, or add nothing that a socket could show.
KINDS = """8_1 8_3 8_4 8_16 9_1 9_2 10_1 11_1 11_2 12_2 12_2a 12_12 12_13 12_21 15_1 15_8 15_11
    15_12 15_15 15_21a 15_25 15_27 15_28 15_29 17_2 18_1 18_2 19_1_1 19_4_5 19_5_9 G_12_1"""
CHOSEN = [f"-kTC_{number}" for number in KINDS.split()]


def run(lab, status, *options, prefix=()):
    command = *prefix, str(TTCN), "run", SUITE, "--json", "report.json", *options
    output = lab.start(*command).ends_with(status)
    cases = json.loads((lab.folder / "report.json").read_text())["testcases"]
    return {each["name"].partition(".")[2]: each for each in cases}, output


def test_they_pass_with_no_special_rights(lab):
    cases, output = run(lab, 0, *CHOSEN, *QUICK, prefix=WITHOUT_RIGHTS)
    assert Counter(each["verdict"] for each in cases.values()) == {"pass": len(CHOSEN)}
    assert output.count("ESP was off") == len(CHOSEN)


def test_the_session_timer_on_a_real_clock(lab):
    brief = "-ppx_SessionExpires=9", "-ppx_sip_waived=session-interval,min-se"
    cases, _ = run(lab, 0, "-kTC_22_1", *QUICK, *brief)
    assert cases["TC_22_1"]["verdict"] == "pass"


def test_esp_without_the_right_names_the_setting(lab):
    cases, _ = run(lab, 1, "-kTC_8_1", "-ppx_IMS_UseESP=true", prefix=WITHOUT_RIGHTS)
    assert cases["TC_8_1"]["verdict"] == "error"
    assert "px_IMS_UseESP" in cases["TC_8_1"]["reason"]


def test_esp_on_raw_sockets(lab):
    cases, output = run(lab, 0, "-kTC_11_2", "-kTC_15_27", "-kTC_19_1_1", "-ppx_IMS_UseESP=true")
    assert len(cases) == 3
    assert "ESP was off" not in output


@pytest.mark.parametrize(
    ("phone", "numbers"),
    [("linphonec", "8_4 15_25 15_27"), ("baresip", "8_3 12_13 15_11 15_15 15_27")],
)
def test_a_softphone_gets_the_verdicts_in_the_readme(lab, phone, numbers):
    shutil.copy(SUITE / "linphonerc", lab.folder)
    shutil.copytree(SUITE / "baresip", lab.folder / "baresip")
    readme, configuration = (SUITE / "README.md").read_text(), SUITE / f"{phone}.cfg"
    rows = re.findall(r"(?m)^\| (TC_\w+) \| ?(\w*) \| ?(\w*) \|", readme)
    listed = {name: each for name, *both in rows if (each := both[phone == "baresip"])}
    assert set(listed) == set(re.findall(r"TC_\w+", configuration.read_text()))

    chosen = [f"TC_{number}" for number in numbers.split()]
    brief = "-ppx_IMS_FinalWait=0.1", "-ppx_IMS_OptionalWait=0.5", "-ppc_RTCP_WhileActive=false"
    cases, output = run(lab, 1, "-c", configuration, *(f"-k{each}" for each in chosen), *brief)
    verdicts = {name: each["verdict"] for name, each in cases.items()}
    assert verdicts == {name: listed[name] for name in chosen}, output
    assert cases["TC_15_27"]["reason"] in readme
