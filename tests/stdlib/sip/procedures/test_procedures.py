import re
from pathlib import Path

import pytest

from pyttcn.stdlib.sip.monitor.rules import RULES
from pyttcn.stdlib.sip.stack import Stack
from support.sip_scripts import BAD_NETWORK

HERE = Path(__file__).parent


@pytest.mark.parametrize(
    ("script", "transport"),
    [
        ("both_roles", "udp"),
        ("both_roles", "tcp"),
        ("orders", "udp"),
        ("failures", "udp"),
        ("authentication", "udp"),
        ("sessions", "udp"),
        ("arguments", "udp"),
        ("malformed", "udp"),
        ("connections", "udp"),
        ("connections", "tcp"),
        ("long_calls", "udp"),
    ],
)
def test_each_case_ends_as_its_comment_says(ttcn, script, transport):
    path = HERE / f"{script}.ttcn"
    options = ["--simulate", "--seed", "1", "-p", f"px_transport={transport}"]
    run = ttcn("run", path, *options, findings=RULES)
    assert run.status in (0, 1), run.stderr
    stated = re.findall(r"(?:// (fail|inconc|error): (.*)\n)?testcase (\w+)", path.read_text())
    assert run.verdicts == {f"{script}.{name}": verdict or "pass" for verdict, _, name in stated}
    for _, words, name in stated:
        assert words in run.reasons[f"{script}.{name}"]
    # A test case that breaks a rule of the monitor on purpose says so.
    meant = re.findall(r"// breaks: (.*)\n(?://.*\n)?testcase (\w+)", path.read_text())
    broken = {(f"{script}.{name}", rule) for rules, name in meant for rule in rules.split()}
    assert {(name, each["rule"]) for name, each in run.findings} - broken == set()


@pytest.mark.slow
def test_both_roles_pass_on_a_bad_network(ttcn):
    ttcn.write({"bad.cfg": f"[PYTTCN]\n{BAD_NETWORK}"})
    for seed in range(20):
        run = ttcn("run", HERE / "both_roles.ttcn", "-c", "bad.cfg", "--simulate", f"--seed={seed}")
        assert run.status == 0, run.stdout


def test_nothing_is_left_behind(ttcn, monkeypatch):
    left = []
    release = Stack.release

    def count(stack, agent):
        tables = stack.clients, stack.servers, stack.servers.unacknowledged
        active = sum(len(table.active) for table in tables)
        left.append((len(stack.dialogs.in_use), active, len(agent.set_aside)))
        release(stack, agent)

    monkeypatch.setattr(Stack, "release", count)
    run = ttcn("run", HERE / "many_calls.ttcn", "--simulate")
    assert run.status == 0, run.stdout + run.stderr
    assert left[-1] == (0, 0, 0)
    assert max(aside for _, _, aside in left) <= 16
