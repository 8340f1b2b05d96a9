"""Changes are made in place on a known Python, and after a copy wherever counts are in doubt."""

import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from pyttcn.interpreter.values import sharing, updates

LANGUAGE = Path(__file__).parents[2] / "language"
COPYING = [LANGUAGE / "running" / f"{name}.ttcn" for name in ("holders", "copies")]
OPTIONS = ["--simulate", "-I", LANGUAGE / "library"]


def test_this_python_changes_values_in_place():
    assert sharing.reference_count is sys.getrefcount


def lying(change):
    """A count that is right but for `change`, which gets the true count and the value."""
    # Measured, since the call of a Python function holds more on some versions than on others.
    extra = 0

    def count(*value):
        return change(sys.getrefcount(value[0]) - extra, value[0])

    holder = [[]]
    honest, change = change, lambda true, _: true
    extra = count(holder[0]) - sharing.ALONE
    change = honest
    return count


def test_the_trial_accepts_a_true_count():
    assert sharing.counts_every_holder(lying(lambda true, _: true))


@pytest.mark.parametrize(
    "change",
    [
        lambda true, _: 1,
        lambda true, _: sharing.ALONE,
        lambda true, _: true - 1,
        lambda true, _: max(true - 1, sharing.ALONE),
        lambda true, value: sharing.ALONE if isinstance(value, list) else true,
        lambda true, _: None,
        lambda true, _: 1 // 0,
    ],
)
def test_the_trial_refuses_a_wrong_count(change):
    assert not sharing.counts_every_holder(lying(change))


def test_the_trial_notices_any_one_count_that_is_too_low():
    counts = []
    sharing.counts_every_holder(lying(lambda true, _: counts.append(true) or true))
    assert len(counts) > 100
    for wrong in range(len(counts)):
        told = iter([*counts[:wrong], min(counts[wrong] - 1, sharing.ALONE), *counts[wrong + 1 :]])
        assert not sharing.counts_every_holder(lambda _, told=told: next(told))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("version_info", (3, 99, 0)),
        ("abiflags", "t"),
        ("implementation", SimpleNamespace(name="pypy")),
        ("getrefcount", None),
        ("getrefcount", len),
        ("getrefcount", lying(lambda true, _: true)),
    ],
)
def test_an_unknown_python_always_copies(monkeypatch, name, value):
    monkeypatch.setattr(sharing, "sys", SimpleNamespace(**vars(sys) | {name: value}))
    assert sharing.proven_count() is sharing.always_shared


@pytest.mark.parametrize("damage", ["del sys.getrefcount", "sys.getrefcount = lambda _: 2"])
def test_code_from_the_cache_is_right_where_counts_are_missing_or_wrong(ttcn, damage):
    assert ttcn("check", *COPYING, *OPTIONS[1:]).status == 0
    start = f"import sys; {damage}; from pyttcn.interpreter.frontends.cli.main import main; main()"
    expected = ttcn("run", *COPYING, *OPTIONS).stdout.splitlines()[-1].partition(" in ")[0]
    command = [sys.executable, "-c", start, "run", *COPYING, *OPTIONS]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ttcn.folder, check=False)
    assert done.stdout.splitlines()[-1].startswith(f"{expected} in "), done.stdout + done.stderr


@pytest.mark.parametrize("path", sorted(LANGUAGE.glob("running/*.ttcn")), ids=lambda e: e.stem)
def test_plain_copying_gives_the_same_verdicts(ttcn, monkeypatch, path):
    stated = path.read_text("utf-8").partition("// options:")[2].partition("\n")[0].split()
    arguments = ["run", path, "--seed", "1", *OPTIONS, *stated]
    usual = ttcn(*arguments)
    monkeypatch.setattr(sharing, "reference_count", sharing.always_shared)
    copying = ttcn(*arguments)
    assert usual.verdicts
    assert (copying.verdicts, copying.reasons) == (usual.verdicts, usual.reasons)


FILLING = """
type record of integer Numbers;
type record Box { Numbers items }
type component Node { var Box vc := { {} } }
function f_length(Box p) return integer { return lengthof(p.items) }
function f_new() return Box { return { {} } }
function f_add(inout Numbers p, integer n) { p[n] := n }
function f_add_to(inout Box p, integer n) return integer { p.items[n] := n; return n }
function f_fill(Box p) runs on Node {
  var Box v := p;
  var integer n;
  timer t := 0.0;
  t.start;
  %s
}
testcase tc() runs on Node { var Box v := f_new(); f_fill(v); setverdict(pass) }
"""
LOOP = "for (var integer i := 0; i < 200; i := i + 1) { %s }"


@pytest.mark.parametrize(
    "surroundings",
    [
        "%s",
        "interleave { [] t.timeout { %s } }",
        "@try { n := 1 / f_length(p) } @catch (v_why) { %s }",
        "goto l_on; var Box v_passed := p; label l_on; %s",
    ],
)
def test_changes_in_a_loop_copy_only_once(ttcn, monkeypatch, surroundings):
    changes = [
        "v.items[i] := i",
        "p.items[i] := i",
        "vc.items[i] := i",
        "v.items[f_length(v)] := i",
        "p.items[i] := f_length(p)",
        "var @lazy integer v_late := f_length(v); v.items[v_late] := i",
    ]
    by_reference = ["f_add(v.items, i)", "n := f_add_to(v, i)", "f_add(vc.items, i)"]
    copies = []

    def editable(old, of, original=updates.editable):
        copies.append(of)
        return original(old, of)

    editable.__module__ = updates.__name__
    monkeypatch.setattr(updates, "editable", editable)
    for group in (changes[:-1], changes[-1:], by_reference):
        copies.clear()
        source = FILLING % (surroundings % " ".join(LOOP % each for each in group))
        outcome = ttcn("run", "m.ttcn", "--simulate", files={"m.ttcn": source})
        assert outcome.status == 0, outcome.stdout + outcome.stderr
        assert 0 < len(copies) < 10, group
