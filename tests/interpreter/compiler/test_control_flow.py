"""Jumps land where they should, however deep the nesting. Random programs run as their model does.

Python allows 20 blocks inside one another, so deeper code takes another form (`flattening.py`).
"""

import re
from itertools import count
from pathlib import Path
from random import Random

import pytest

from pyttcn.interpreter.compiler.codegen import flattening
from pyttcn.interpreter.session.python_limits import wider_limits
from support.excess import nested
from support.repl_bench import sit

__all__ = ["sit"]

LANGUAGE = Path(__file__).parents[2] / "language"
ERROR = "vc_trace[0] := vc_trace[999999]"
LAST_JUMP = 600


class Jump(Exception):
    pass


def caught(action, word):
    try:
        action()
    except Jump as jump:
        if jump.args != (word,):
            raise
        return True
    return False


class Flow:
    """Each method gives a statement's text, and a function that does the same to `trace`."""

    def __init__(self, chance):
        self.chance, self.serial, self.trace = chance, count(), []
        self.timers, self.is_interleaved = [], False
        self.is_narrow = False
        """Whether only the first statement of a block goes deeper."""

    def block(self, depth, jumps):
        has_label = self.chance.random() < 0.3 and not self.is_interleaved
        label = f"l_{next(self.serial)}" if has_label else None
        inner = [*jumps, f"goto {label}"] if label else jumps
        depths = [depth] * self.chance.randint(1, 3)
        if self.is_narrow and depth > 2:
            depths[1:] = [0] * len(depths[1:])
        before = [self.statement(each, inner) for each in depths]
        last_text, last = self.mark()

        def run():
            caught(lambda: [each() for _, each in before], f"goto {label}")
            last()

        texts = [*(text for text, _ in before), f"label {label};" if label else "", last_text]
        return "{\n" + "\n".join(texts) + " }", run

    def statement(self, depth, jumps):
        kinds = [self.loop, self.loop, self.select, self.attempt, self.handler, self.timer]
        if not self.is_interleaved:
            kinds += [self.alt, self.alt]
            # What an interleave may hold is limited, so it comes late.
            kinds += [self.interleave] * (depth < 25)
        if not self.is_narrow or depth < 3:
            kinds += [self.jump] * 3
        return self.chance.choice(kinds if depth else [self.jump])(depth - 1, jumps)

    def mark(self):
        n = next(self.serial)
        text = self.chance.choice(["f_add(vc_trace, {});", "p_trace[lengthof(p_trace)] := {};"])
        return text.format(n), lambda: self.trace.append(n)

    def jump(self, _, jumps):
        """Taken now and then. A mark comes first, so that `repeat` does not go on for ever."""
        word, every = self.chance.choice(jumps), self.chance.randint(2, 5)
        every *= 7 if word == "return" else 1
        text, mark = self.mark()

        def run():
            mark()
            if len(self.trace) < LAST_JUMP and len(self.trace) % every == 0:
                raise Jump(word)

        test = f"lengthof(vc_trace) < {LAST_JUMP} and lengthof(vc_trace) mod {every} == 0"
        return f"{text} if ({test}) {{ {word} }}", run

    def loop(self, depth, jumps):
        body, turn = self.block(depth, [*jumps, "break", "continue"])
        i, n = f"i{next(self.serial)}", 3 if depth < 4 else 1 + (self.chance.random() < 0.1)
        text = self.chance.choice(
            [
                f"for (var integer {i} := 0; {i} < {n}; {i} := {i} + 1) {body}",
                f"for (var integer {i} := 1; {i} < {2**n}; {i} := {i} * 2) {body}",
                f"{{ var integer {i} := 0; while ({i} < {n}) {{ {i} := {i} + 1; {body} }} }}",
                f"{{ var integer {i} := 0; do {{ {i} := {i} + 1; {body} }} while ({i} < {n}) }}",
            ]
        )
        return text, lambda: caught(lambda: [caught(turn, "continue") for _ in range(n)], "break")

    def alt(self, depth, jumps):
        body, branch = self.block(depth, [*jumps, "break", "repeat"])

        def run():
            while caught(lambda: caught(branch, "break"), "repeat"):
                pass

        event = self.chance.choice(["[else]", "[] p.check"])
        return f"alt {{ [] p.receive(2) {{}} {event} {body} }}", run

    def interleave(self, depth, jumps):
        self.is_interleaved = True
        allowed = [each for each in jumps if each in ("return", "continue", ERROR)]
        body, branch = self.block(depth, [*allowed, "break"])
        self.is_interleaved = False
        return f"interleave {{ [] p.check {body} }}", lambda: caught(branch, "break")

    def select(self, depth, jumps):
        body, run = self.block(depth, jumps)
        case = self.chance.choice(["else", "(?)"])
        return f"select (lengthof(vc_trace)) {{ case (-1) {{ stop }} case {case} {body} }}", run

    def attempt(self, depth, jumps):
        (body, run), (text, mark) = self.block(depth, [*jumps, ERROR]), self.mark()
        return (
            f"@try {body} @catch (v_why{next(self.serial)}) {{ {text} }}",
            lambda: caught(run, ERROR) and mark(),
        )

    def handler(self, depth, jumps):
        body, run = self.block(depth, jumps)
        return f"@try {{ {ERROR} }} @catch (v_why{next(self.serial)}) {body}", run

    def timer(self, depth, jumps):
        """The mark shows whether a timer is running. Leaving its block must end it."""
        body, inner = self.block(depth, jumps)
        t, timers = f"t{next(self.serial)}", self.timers

        def run():
            self.trace.append(-1 if timers else -2)
            timers.append(t)
            try:
                inner()
            finally:
                timers.pop()

        asking = "if (any timer.running) { f_add(vc_trace, -1) } else { f_add(vc_trace, -2) }"
        return f"{{ {asking} timer {t} := 9999.0; {t}.start; {body} }}", run

    def program(self, depth):
        self.is_narrow = depth > 4
        body, run = self.block(depth, ["return"])
        for _ in range(3):
            caught(run, "return")
        return f"""
            type port Wire message {{ inout integer }}
            type record of integer Trace;
            type component Node {{ port Wire p; var Trace vc_trace := {{}} }}
            function f_add(inout Trace p_trace, integer n) {{ p_trace[lengthof(p_trace)] := n }}
            function f_flow(inout Trace p_trace) runs on Node {body}
            testcase tc() runs on Node {{
              connect(self:p, self:p); p.send(1);
              f_flow(vc_trace); f_flow(vc_trace); f_flow(vc_trace);
              if (match(vc_trace, {{ {str(self.trace)[1:-1]} }})) {{ setverdict(pass) }}
              else {{ setverdict(fail) }}
            }}"""


def assert_passes(ttcn, source):
    outcome = ttcn("run", "m.ttcn", "--simulate", files={"m.ttcn": source})
    assert outcome.status == 0, outcome.stdout[-2000:] + outcome.stderr[:2000]


@pytest.fixture
def always_flat(monkeypatch, tmp_path):
    monkeypatch.setenv("PYTTCN_CACHE", str(tmp_path / "flat"))
    monkeypatch.setattr(flattening, "_DEEPEST", 0)


@pytest.mark.parametrize("seed", range(20))
def test_jumps_land_where_they_should(ttcn, seed):
    assert_passes(ttcn, Flow(Random(seed)).program(4))


@pytest.mark.parametrize("seed", range(8))
def test_jumps_land_where_they_should_in_deep_code(ttcn, seed):
    assert_passes(ttcn, Flow(Random(seed)).program(45))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8, 60))
@pytest.mark.parametrize("depth", [4, 30, 70])
def test_jumps_land_where_they_should_in_flat_code(ttcn, always_flat, depth, seed):
    assert_passes(ttcn, Flow(Random(seed)).program(depth))


@pytest.mark.parametrize("name", ["alternatives", "expectations", "holders", "loops", "timers"])
def test_flat_code_gives_the_same_results_and_places(ttcn, request, name):
    def results():
        path = LANGUAGE / "running" / f"{name}.ttcn"
        outcome = ttcn("run", path, "--simulate", "--seed", "1", "-I", LANGUAGE / "library")
        return [(e["verdict"], e["reason"], e.get("stack")) for e in outcome.report["testcases"]]

    usual = results()
    request.getfixturevalue("always_flat")
    assert results() == usual


CASES = " ".join(f"case ({n}) {{ stop }}" for n in range(1, 12))
NESTS = {
    "for": ("for (var integer i@ := 0; i@ < 1; i@ := i@ + 1) {", "}"),
    "while": ("while (n == 0) {", "}"),
    "do": ("do {", "} while (false)"),
    "alt": ("alt { [] p.check {", "} }"),
    "interleave": ("interleave { [] p.check {", "} }"),
    "loops in an interleave": ("while (n == 0) {", "}"),
    "select": ("select (n) { case (0) { do {", "} while (false) } }"),
    "long selects": (f"select (n) {{ {CASES} case else {{", "} }"),
    "try": ("%try {", "} %catch (v_why) { stop }"),
    "timers": ("{ timer t@;", "}"),
    "labels": ("{ goto l@; label l@;", "}"),
}


def tower(name, levels):
    """A test case with about so many levels of braces. Line 7 is the innermost."""
    opening, closing = NESTS[name]
    body = nested(
        levels // (opening.count("{") - opening.count("}")), opening, "\nn := n + 1;\n", closing
    )
    if name == "loops in an interleave":
        body = f"interleave {{ [] p.check {{ {body} }} }}"
    return f"""type port Wire message {{ inout integer }}
        type component Node {{ port Wire p }}
        function f(inout integer n) runs on Node return integer {{
          var integer v := 5;
          connect(self:p, self:p); p.send(1);
          {body.replace("%", "@")}
          return v }}
        testcase tc() runs on Node {{
          var integer n := 0;
          if (f(n) == 5 and n == 1) {{ setverdict(pass) }} else {{ setverdict(fail, n) }} }}"""


@pytest.mark.parametrize("levels", [50, pytest.param(246, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", NESTS)
def test_each_kind_of_block_nests_up_to_the_limit(ttcn, name, levels):
    assert_passes(ttcn, tower(name, levels))


@pytest.mark.parametrize("name", ["for", "alt", "timers"])
def test_an_error_in_deep_code_has_its_place(ttcn, name):
    source = tower(name, 50).replace("n := n + 1", "n := 1 / n")
    (result,) = ttcn("run", "m.ttcn", "--simulate", files={"m.ttcn": source}).report["testcases"]
    assert result["reason"] == "division by zero"
    assert [re.search(r"m\.ttcn:(\d+)", each)[1] for each in result["stack"]] == ["7", "12"]


def test_a_busy_loop_around_deep_code_can_be_stopped(ttcn):
    inner = nested(30, "do {", "", "} while (false);")
    source = f"""type component Node {{}}
        function f_busy() runs on Node {{ while (true) {{ {inner} }} }}
        testcase tc() runs on Node {{
          var Node v_busy := Node.create;
          timer t := 0.01;
          v_busy.start(f_busy()); t.start; t.timeout;
          if (v_busy.running) {{ setverdict(pass) }}
          v_busy.stop }}"""
    assert_passes(ttcn, source)


@pytest.mark.parametrize("levels", [50, pytest.param(246, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", ["for", "alt", "interleave", "try"])
@wider_limits()
def test_the_debugger_stops_in_deep_code(sit, name, levels):
    desk = sit(tower(name, levels))
    assert "suite.ttcn:7" in desk(":break 7\n:run tc")
    calls = desk(":where").split("\n")
    assert calls[0] == "> 0 suite.f at suite.ttcn:7"
    assert calls[-1].endswith("suite.tc at suite.ttcn:12")
    assert len(calls) == 2 or name == "interleave"
    assert desk("n + v") == "5"
    assert "suite.ttcn:9" in desk(":next")
    assert "PASS" in desk(":continue")


def test_deep_code_runs_at_the_prompt(sit):
    opening, closing = NESTS["for"]
    assert sit()(f"var integer n := 0\n{nested(30, opening, 'n := n + 1', closing)}\nn") == "1"
