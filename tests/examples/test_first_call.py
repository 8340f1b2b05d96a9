from pathlib import Path

import pytest
from certificates import write_certificate
from sip_scripts import BAD_NETWORK, Run, free_address

SUITE = Path(__file__).parents[2] / "examples" / "first_call"
CASES = ["tc_call", "tc_busy", "tc_cancel"]


def configured(folder, text):
    path = folder / "changed.cfg"
    path.write_text(f"{(SUITE / 'ttcn.cfg').read_text()}\n{text}")
    return path


@pytest.mark.parametrize("host", ["127.0.0.1", "::1"])
@pytest.mark.parametrize("transport", ["udp", "tcp", "tls"])
def test_it_passes_on_real_sockets(tmp_path, transport, host):
    certificate, key = write_certificate(tmp_path)
    settings = {
        "transport": transport,
        "certificate": certificate,
        "key": key,
        "ca_file": certificate,
    }
    lines = "".join(f'*.sip.{name} := "{text}"\n' for name, text in settings.items())
    configuration = configured(tmp_path, f"[TESTPORT_PARAMETERS]\n{lines}")
    run = Run(tmp_path, SUITE, "-c", configuration, "-p", f"px_phone={free_address(host)}")
    assert (run.status, list(run.cases)) == (0, CASES), run.output


def test_nothing_passes_with_no_phone(tmp_path):
    run = Run(tmp_path, SUITE, "--simulate", "--sut", "none")
    assert list(run.failures) == CASES
    assert all("127.0.0.1:5062" in reason for reason in run.failures.values())


def test_it_passes_for_200_seeds_at_10_percent_loss(tmp_path):
    configuration = configured(tmp_path, BAD_NETWORK)
    for seed in range(200):
        run = Run(tmp_path, SUITE, "-c", configuration, "--simulate", "--seed", seed)
        assert (run.status, list(run.cases)) == (0, CASES), f"seed {seed}: {run.output}"


def test_at_60_percent_loss_only_the_timers_of_rfc_3261_give_up(tmp_path):
    configuration = configured(tmp_path, BAD_NETWORK.replace("loss := 0.1", "loss := 0.6"))
    reasons = [
        reason
        for seed in range(30)
        for reason in Run(
            tmp_path, SUITE, "-c", configuration, "--simulate", "--seed", seed
        ).failures.values()
    ]
    assert reasons
    assert [reason for reason in reasons if "within 32 s (Timer" not in reason] == []
