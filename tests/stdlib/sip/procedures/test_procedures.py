import re
from pathlib import Path

import pytest
from sip_scripts import BAD_NETWORK

HERE = Path(__file__).parent


@pytest.mark.parametrize(
    ("script", "transport"),
    [
        ("both_roles", "udp"),
        ("both_roles", "tcp"),
        ("orders", "udp"),
        ("failures", "udp"),
        ("authentication", "udp"),
    ],
)
def test_each_case_ends_as_its_comment_says(ttcn, script, transport):
    path = HERE / f"{script}.ttcn"
    run = ttcn("run", path, "--simulate", "--seed", "1", "-p", f"px_transport={transport}")
    assert run.status in (0, 1), run.stderr
    stated = re.findall(r"(?:// (fail|inconc|error): (.*)\n)?testcase (\w+)", path.read_text())
    assert run.verdicts == {f"{script}.{name}": verdict or "pass" for verdict, _, name in stated}
    for _, words, name in stated:
        assert words in run.reasons[f"{script}.{name}"]


def test_both_roles_pass_on_a_bad_network(ttcn):
    ttcn.write({"bad.cfg": f"[PYTTCN]\n{BAD_NETWORK}"})
    for seed in range(20):
        run = ttcn("run", HERE / "both_roles.ttcn", "-c", "bad.cfg", "--simulate", f"--seed={seed}")
        assert run.status == 0, run.stdout
