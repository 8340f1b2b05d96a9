"""A Phone against the peers of scripted_peer.py, which pack their audio and digits in many ways."""

import json
import runpy
from pathlib import Path

import pytest

PLUGIN = Path(__file__).with_name("scripted_peer.py")
PEER = runpy.run_path(str(PLUGIN))
CASES = PEER["CASES"]
SCRIPT = """
import from Media all;
external function fx_answer(charstring p_case) return charstring;
external function fx_send(charstring p_case, integer p_port);
function f_peer() runs on UserAgent {
  f_open("127.0.0.1:5062");
  var Dialog d := f_await_invite();
  var charstring name := f_header_text(f_pending(d).msgHeader, "Subject");
  fx_send(name, f_sdp_decode(f_state(d).remoteSdp).media_list[0].media_field.ports.port_number);
  f_answer(d, p_body := { sdpMessageBody := fx_answer(name) });
  f_await_bye(d);
}
function f_call(charstring p_case) runs on Phone return Dialog {
  return f_establish("127.0.0.1:5062", "Subject: " & p_case);
}
"""


def run(ttcn, names, *options):
    script = SCRIPT + "\n".join(
        f"testcase tc_{name}() runs on Phone {{ {CASES[name].before}"
        f' var Dialog d := f_call("{name}"); {CASES[name].check}; f_bye(d) }}'
        for name in names
    )
    files = {"a.ttcn": script, "a.cfg": f'[PYTTCN]\nplugin := "{PLUGIN}"\nsut := a.f_peer\n'}
    usual = "-c", "a.cfg", "--simulate", "-p", "px_media_wait=1.0"
    return ttcn("run", "a.ttcn", *usual, *options, files=files)


@pytest.fixture(scope="module")
def outcome(module_ttcn):
    return run(module_ttcn, CASES, "-q")


@pytest.mark.parametrize("name", CASES)
def test_the_verdict_and_its_reason(outcome, name):
    reason, expected = outcome.reasons[f"a.tc_{name}"], CASES[name].reason
    assert outcome.verdicts[f"a.tc_{name}"] == ("fail" if expected else "pass"), reason
    assert expected in reason


def test_the_figures_count_what_came(outcome):
    rows = {
        e["name"]: e["figures"][0]["rows"][0] for e in outcome.report["testcases"] if "figures" in e
    }
    clean, lossy = rows["a.tc_quality"], rows["a.tc_loss"]
    assert (clean["lost"], clean["jitter (ms)"], clean["MOS"]) == (0, 0, 4.41)
    assert clean["duplicates"] >= clean["received"] - 1 > 90
    assert lossy["lost"] == 3 and 4.0 < lossy["MOS"] < 4.2
    assert "from a stranger at 127.0.0.2:7000" in rows["a.tc_beside_a_stranger"]["ignored"]


def test_reports_have_figures_but_no_key_and_no_flood(ttcn):
    reports = "-v", "--html", "r.html", "--pcap", "r.pcap", "--junit", "r.xml"
    outcome = run(ttcn, ["srtp", "wrong_key"], *reports)
    page, capture = (ttcn.folder / "r.html").read_text(), (ttcn.folder / "r.pcap").read_bytes()
    assert '<th scope="col">MOS</th>' in page and "<td>AES_CM_128_HMAC_SHA1_80</td>" in page
    assert page.count('"label":"SRTP type 0"') == 3
    assert page.count('"kind":"timer"') < 10
    assert capture.count(b"inline:") == capture.count(b"inline:" + b"*" * 40) == 6
    for text in (page, outcome.stdout, json.dumps(outcome.report), capture.decode("latin-1")):
        assert PEER["KEY"][:12] not in text and PEER["KEY"][-12:] not in text
