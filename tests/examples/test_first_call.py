from pathlib import Path

import pytest

from support.certificates import write_certificate
from support.sip_scripts import BAD_NETWORK, free_address

SUITE = Path(__file__).parents[2] / "examples" / "first_call"
ALL_PASS = dict.fromkeys(["calls.tc_call", "calls.tc_busy", "calls.tc_cancel"], "pass")


def run_with(ttcn, entries, *options):
    files = {"changed.cfg": f"{(SUITE / 'ttcn.cfg').read_text()}\n{entries}"}
    return ttcn("run", SUITE, "-c", "changed.cfg", *options, files=files)


@pytest.mark.parametrize("host", ["127.0.0.1", "::1"])
@pytest.mark.parametrize("transport", ["udp", "tcp", "tls"])
def test_it_passes_on_real_sockets(ttcn, transport, host):
    own, key = write_certificate(ttcn.folder)
    settings = {"transport": transport, "certificate": own, "key": key, "ca_file": own}
    lines = "".join(f'*.sip.{name} := "{text}"\n' for name, text in settings.items())
    run = run_with(ttcn, f"[TESTPORT_PARAMETERS]\n{lines}", f"-ppx_phone={free_address(host)}")
    assert run.verdicts == ALL_PASS, run.stdout


def test_nothing_passes_with_no_phone(ttcn):
    run = ttcn("run", SUITE, "--simulate", "--sut", "none")
    assert run.verdicts == dict.fromkeys(ALL_PASS, "fail")
    assert all("127.0.0.1:5062 over UDP" in reason for reason in run.reasons.values())


@pytest.mark.slow
def test_it_passes_for_200_seeds_at_10_percent_loss(ttcn):
    for seed in range(200):
        run = run_with(ttcn, BAD_NETWORK, "--simulate", f"--seed={seed}")
        assert run.verdicts == ALL_PASS, run.stdout


def test_at_60_percent_loss_only_the_timers_of_rfc_3261_give_up(ttcn):
    network = BAD_NETWORK.replace("loss := 0.1", "loss := 0.6")
    runs = [run_with(ttcn, network, "--simulate", f"--seed={seed}") for seed in range(30)]
    reasons = [r.reasons[name] for r in runs for name in ALL_PASS if r.verdicts[name] != "pass"]
    assert reasons
    assert [reason for reason in reasons if "within 32 s (Timer" not in reason] == []
