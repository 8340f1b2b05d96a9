import re
from typing import ClassVar

import pytest

from pyttcn.stdlib.sip.stack import Stack
from support.etsi_suites import EXAMPLES, SuiteChecks, by_name

SUITE = EXAMPLES / "scc_as"


class TestSccAs(SuiteChecks):
    folder = SUITE
    count = 68
    stand_in = "stand_in.f_scc_as"
    patient = ("-ppx_isc_latency=3.0", "-ppx_isc_quiet=0.2")
    quirky = ("RSC_REG_04", "RSC_REG_06", "CPT_INV_09")
    against_proxy: ClassVar = {"TC_ISC_SCCAS_GEN_INV_01": "g.3gpp.srvcc"}

    def test_a_broken_preamble_is_inconclusive(self, ttcn):
        run = self.simulate(ttcn, "-ppx_fault=register_refused", "-k*_SRA_*")
        assert set(run.verdicts.values()) == {"inconc"}
        assert all(each.startswith("Preamble: REGISTER was") for each in run.reasons.values())

    def test_a_release_before_its_trigger_is_no_pass(self, ttcn):
        run = self.simulate(ttcn, "-ppx_fault=source_not_held", "-k*_SRA_BYE_03")
        assert list(run.verdicts.values()) == ["inconc"]

    def test_the_pics_leave_out_an_option(self, ttcn):
        verdicts = by_name(self.simulate(ttcn, "-ppc_ps_to_ps=false", "-k*_RIN_0*").report)
        assert {name: verdict for name, verdict in verdicts.items() if verdict != "pass"} == {
            f"TC_ISC_SCCAS_PPT_RIN_0{number}": "skipped" for number in range(1, 5)
        }

    @pytest.mark.parametrize("fault", ["no_fault", "stale_offer"])
    def test_no_call_is_left_on_either_side_whatever_the_verdict(self, ttcn, monkeypatch, fault):
        left, release = [], Stack.release

        def look(stack, agent):
            sets = stack.dialogs.in_use.values()
            dialogs = [dialog for each in sets for dialog in each.dialogs.values()]
            left.append(sum(dialog.in_call or dialog.phase == "EARLY_E" for dialog in dialogs))
            release(stack, agent)

        monkeypatch.setattr(Stack, "release", look)
        run = self.simulate(ttcn, f"-ppx_fault={fault}")
        assert ("fail" in run.verdicts.values()) == (fault != "no_fault")
        assert left == [0] * 2 * self.count

    def test_the_faults_of_the_stand_in_are_those_listed(self):
        labels = re.search(r"\{(.*)\}", (SUITE / "stand_in_faults.ttcn").read_text(), re.DOTALL)
        assert set(re.findall(r"\w+", labels[1])) == {"no_fault", *self.faults()}


def test_the_stand_in_and_the_checks_share_only_the_pixits():
    for path in SUITE.glob("*.ttcn"):
        text, is_stand_in = path.read_text(), path.stem.startswith("stand_in")
        own = [name for name in re.findall(r"import from ([a-z]\w*)", text) if name != "pixits"]
        assert all(name.startswith("stand_in") == is_stand_in for name in own), path
        assert ("testcasename" if is_stand_in else "px_fault") not in text, path


def test_the_readme_lists_each_reading():
    listed = (SUITE / "README.md").read_text().partition("## Readings")[2]
    text = "".join(path.read_text() for path in SUITE.glob("*.ttcn"))
    names = re.findall(r"// Reading.*\n(?: *//.*\n)* *testcase TC_ISC_SCCAS_(\w+)", text)
    assert names
    assert [name for name in names if name not in listed] == []
