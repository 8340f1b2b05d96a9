from typing import ClassVar

import pytest

from support.etsi_suites import EXAMPLES, SuiteChecks

MCID = EXAMPLES / "mcid"


class TestMcid(SuiteChecks):
    folder = MCID
    count = 16
    stand_in = "StandIn.f_server_and_phone"
    addresses = ("px_isc_as", "px_phone", "px_ut_address")
    patient = ("-ppx_isc_latency=20.0", "-ppx_t_mcid_bye=6.0", "-ppx_t_o_id=8.0")
    quirky = ("N01_009", "U01_001", "U01_003")
    against_proxy: ClassVar = {"TC_MCID_N01_001": "T_MCID-BYE"}


def ending_with(run, verdict):
    return {name.split("TC_MCID_")[1] for name, given in run.verdicts.items() if given == verdict}


def test_case_b_passes_too(ttcn):
    run = ttcn("run", MCID, "--simulate", "--seed=1", "-ppx_case=case_b")
    assert len(ending_with(run, "pass")) == 16, run.stdout


@pytest.mark.peer
def test_case_b_passes_with_delayed_and_repeated_datagrams(ttcn):
    network = 'repeat := 0.3\nreorder := 0.3\ndelay := "0.01..0.2"'
    ttcn.write({"bad.cfg": f"[PYTTCN]\nsut := {TestMcid.stand_in}\n{network}"})
    for seed in range(5):
        run = ttcn("run", MCID, "-c", "bad.cfg", "--simulate", f"--seed={seed}", "-ppx_case=case_b")
        assert len(ending_with(run, "pass")) == 16, run.stdout


@pytest.mark.parametrize(
    ("fault", "failing"),
    [
        ("identity_ignored", {"N01_009"}),
        ("no_identity_ignored", {"N01_010"}),
        ("o_id_early", {"N01_011"}),
        ("o_id_late", {"N01_011"}),
    ],
)
def test_t_o_id_is_checked_in_case_b(ttcn, fault, failing):
    run = ttcn("run", MCID, "--simulate", "--seed=1", "-ppx_case=case_b", f"-ppx_fault={fault}")
    assert ending_with(run, "fail") == failing


@pytest.mark.parametrize(
    ("item", "left_out"),
    [
        ("4_5_1_1", {f"U01_00{number}" for number in range(1, 5)}),
        ("4_5_1_2", {f"N01_{number:03}" for number in range(1, 12)} | {"N02_001"}),
        ("4_6_1_1", {"U01_001", "U01_002"}),
        ("4_6_1_2", {"U01_003", "U01_004"}),
        ("4_7_1_2", {f"N01_00{number}" for number in range(1, 9)}),
        ("4_7_1_3", {"N01_009", "N01_010", "N01_011"}),
        ("4_7_1_4", {"N02_001"}),
    ],
)
def test_each_pics_item_leaves_out_its_purposes(ttcn, item, left_out):
    run = ttcn("run", MCID, "--simulate", "--seed=1", f"-ppc_{item}=false")
    assert ending_with(run, "skipped") == left_out
    assert len(ending_with(run, "pass")) == 16 - len(left_out)


def test_an_operators_own_timers_pass(ttcn):
    run = ttcn("run", MCID, "--simulate", "--seed=1", "-ppx_t_mcid_bye=120.0", "-ppx_t_o_id=15.0")
    assert len(ending_with(run, "pass")) == 16, run.stdout


def test_a_user_who_cannot_act_is_no_fault_of_the_phone(ttcn):
    deaf = f'[PYTTCN]\nsut := {TestMcid.stand_in}\n[TESTPORT_PARAMETERS]\n*.ut.address := "[::1]:9"'
    run = ttcn("run", MCID, "-c", "ut.cfg", "--simulate", "-k", "*U01*", files={"ut.cfg": deaf})
    assert len(ending_with(run, "inconc")) == 4, run.stdout
    assert all("upper tester" in reason for reason in run.reasons.values())
