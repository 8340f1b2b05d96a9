"""Random programs run as their plain model does, which always copies, and jumps by raising."""

from copy import deepcopy
from itertools import count

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pyttcn.interpreter.values import sharing

SEEDED = settings(
    max_examples=40,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
# Many statements come from one drawn seed: drawing each would take longer than running it.
CHANCE = st.randoms(use_true_random=True)


def assert_passes(ttcn, source):
    outcome = ttcn("run", "m.ttcn", "--simulate", files={"m.ttcn": source})
    assert outcome.status == 0, source + outcome.stdout + outcome.stderr


# ---- A change to a copy never shows in the original

COPYING = """
type record of integer Leaf;
type record Twig { Leaf a, Leaf b optional }
type record of Twig Branch;
type record Tree { Branch a, Branch b }
type port Wire message { inout Leaf, Twig, Branch, Tree }
const Tree c_tree := { { { {0, 0}, {0, 0} }, { {0, 0}, {0, 0} } },
                       { { {0, 0}, {0, 0} }, { {0, 0}, {0, 0} } } };
type component Node { port Wire p; var Tree vc_x := c_tree, vc_y := c_tree }
"""
LEVELS = ["Tree", "Branch", "Twig", "Leaf"]
STEPS = [(".a", ".b"), ("[0]", "[1]"), (".a", ".b"), ("[0]", "[1]")]
WAYS_TO_COPY = [
    "{to} := {source};",
    "{to} := f_same_{of}({source});",
    "f_give_{of}({source}, {to});",
    "f_set_{of}({source}, {to});",
    "p.send({source}); p.receive({of}:?) -> value {to};",
    "{{ var template {of} vt := {source}; {to} := valueof(vt) }}",
    "{{ var @lazy {of} v_lazy := {source}; {to} := v_lazy }}",
]


def path(depth, indices):
    return "".join(STEPS[depth + at][each] for at, each in enumerate(indices))


def functions_of(depth):
    of, rest = LEVELS[depth], 4 - depth
    below = f"f_poke_{LEVELS[depth + 1]}(v{path(depth, [0])}, n)" if rest > 1 else "v[0] := n"
    return f"""
function f_same_{of}({of} v) return {of} {{ return v }}
function f_give_{of}({of} v, out {of} v_out) {{ v_out := v }}
function f_set_{of}({of} v, inout {of} v_inout) {{ v_inout := v }}
function f_spoil_{of}({of} v) {{ v{path(depth, [1] * rest)} := -1 }}
function f_poke_{of}(inout {of} v, integer n) {{ {below} }}
"""


def written(value):
    return str(value).replace("[", "{").replace("]", "}")


def part(holder, indices):
    for each in indices:
        holder = holder[each]
    return holder


def copying_program(chance):
    names = ["v_x", "v_y", "vc_x", "vc_y"]
    model = [[[[[0, 0] for _ in "ab"] for _ in "ab"] for _ in "ab"] for _ in names]

    def place(depth):
        indices = [chance.randrange(len(names)), *(chance.randrange(2) for _ in range(depth))]
        return names[indices[0]] + path(0, indices[1:]), indices

    lines = []
    for n in range(1, 50):
        depth = chance.randrange(4)
        of, (to, at), kind = LEVELS[depth], place(depth), chance.randrange(6)
        if kind < 2:
            source, origin = place(depth)
            lines.append(chance.choice(WAYS_TO_COPY).format(to=to, source=source, of=of))
            part(model, at[:-1])[at[-1]] = deepcopy(part(model, origin))
        elif kind < 4:
            to, at = place(4)
            lines.append(f"{to} := {n};")
            part(model, at[:-1])[at[-1]] = n
        elif kind == 4:
            lines.append(f"f_poke_{of}({to}, {n});")
            part(model, [*at, *[0] * (3 - depth)])[0] = n
        else:
            lines.append(f"f_spoil_{of}({to});")
    zeros = written([[[[0, 0]] * 2] * 2] * 2)
    ends = [*zip(names, map(written, model), strict=True), ("c_tree", zeros)]
    return "\n".join(
        [
            COPYING + "".join(map(functions_of, range(4))),
            "testcase tc_copies() runs on Node {",
            "var Tree v_x := c_tree, v_y := vc_y; connect(self:p, self:p);",
            *lines,
            *(f"if (not match({name}, {end})) {{ setverdict(fail) }}" for name, end in ends),
            "setverdict(pass) }",
        ]
    )


@pytest.mark.slow
@SEEDED
@given(chance=CHANCE)
def test_a_change_to_a_copy_never_shows_in_the_original(module_ttcn, chance):
    assert_passes(module_ttcn, copying_program(chance))


# ---- Nor does it through calls, whichever way the value is passed and kept

DIGESTS = """
function f_digest_Leaf(Leaf v) return integer { return 3 * v[0] + 5 * v[1] }
function f_digest_Twig(Twig v) return integer { return f_digest_Leaf(v.a) + 7 * f_digest_Leaf(v.b) }
function f_digest_Branch(Branch v) return integer {
  return f_digest_Twig(v[0]) + 11 * f_digest_Twig(v[1])
}
function f_digest_Tree(Tree v) return integer {
  return f_digest_Branch(v.a) + 13 * f_digest_Branch(v.b)
}
type component Observer extends Node { var integer vc_seen := 0 }
"""
WEIGHTS = [(1, 13), (1, 11), (1, 7), (3, 5)]
SURROUNDINGS = [
    ("{body}", 1),
    ("for (var integer i{n} := 0; i{n} < 2; i{n} := i{n} + 1) {{ {body} }}", 2),
    ("timer t{n} := 0.0; t{n}.start; interleave {{ [] t{n}.timeout {{ {body} }} }}", 1),
    ("@try {{ vc_seen := 1 / (vc_seen * 0) }} @catch (v_why{n}) {{ {body} }}", 1),
]


def digest(value, depth):
    if depth == 4:
        return value
    return sum(w * digest(e, depth + 1) for w, e in zip(WEIGHTS[depth], value, strict=True))


class Calls:
    """Each method gives a piece of text, and a function that does the same to the model.

    A scope gives each variable's depth. A frame gives its place: a list, and indices into that.
    Only names that start with r or vc are passed as inout, so the others stay Python locals.
    """

    def __init__(self, chance):
        self.chance, self.serial, self.seen, self.functions = chance, count(1), 0, []

    def place(self, scope, depth, prefix=""):
        name = self.chance.choice([e for e in scope if scope[e] <= depth and e.startswith(prefix)])
        whole = [e for e in scope if scope[e] == depth and e.startswith(prefix)]
        name = self.chance.choice([name, *whole])
        at = [self.chance.randrange(2) for _ in range(depth - scope[name])]
        return name + path(scope[name], at), lambda frame: (frame[name][0], frame[name][1] + at)

    def value(self, scope, depth, calls=0.3):
        callees = [each for each in self.functions if each[1] == depth]
        if not callees or self.chance.random() >= calls:
            text, place = self.place(scope, depth)
            return text, lambda frame: deepcopy(part(*place(frame)))
        name, _, formals, run = self.chance.choice(callees)
        given = [self.argument(scope, formal, its, calls / 4) for formal, its in formals.items()]
        text = f"{name}({', '.join(text for text, _ in given)})"
        return text, lambda frame: run([each(frame) for _, each in given])

    def argument(self, scope, formal, depth, calls):
        if formal == "r_inout":
            return self.place(scope, depth, ("r", "vc"))
        text, value = self.value(scope, depth, calls)
        return text, lambda frame: ([value(frame)], [0])

    def assignment(self, scope, calls):
        n, depth = next(self.serial), self.chance.choice([*scope.values(), *[4] * len(scope)])
        source, value = (n, lambda _: n) if depth == 4 else self.value(scope, depth, calls)
        to, place = self.place(scope, depth)

        def run(frame):
            new, (holder, at) = value(frame), place(frame)
            part(holder, at[:-1])[at[-1]] = new

        return f"{to} := {source};", run

    def declaration(self, scope, name, depth):
        text, value = self.value(scope, depth)
        scope[name] = depth
        return (
            f"var {LEVELS[depth]} {name} := {text};",
            lambda frame: frame.update({name: ([value(frame)], [0])}),
        )

    def assignments(self, scope):
        form, turns = self.chance.choice(SURROUNDINGS)
        # An interleave cannot call a function that waits.
        inner = [self.assignment(scope, 0 if "interleave" in form else 0.6) for _ in range(2)]
        text = form.format(body=" ".join(text for text, _ in inner), n=next(self.serial))
        return text, lambda frame: [each(frame) for _, each in inner * turns]

    def observation(self, name, depth):
        def run(frame):
            self.seen = (self.seen * 31 + digest(part(*frame[name]), depth)) % 1000003

        return f"vc_seen := (vc_seen * 31 + f_digest_{LEVELS[depth]}({name})) mod 1000003;", run

    def function(self, members, depth):
        names = ["p_one", "p_two", *self.chance.choice([[], ["r_inout"], ["r_in"]])]
        formals = dict.fromkeys(self.chance.sample(names, len(names)), depth)
        formals["p_two"] = self.chance.randrange(4)
        scope = dict.fromkeys(members, 0) | formals
        body = [self.assignments(scope), self.declaration(scope, "v_own", depth)]
        body += [self.declaration(scope, "r_own", self.chance.randrange(4))]
        body += [self.assignments(scope) for _ in range(2)]
        body += [self.observation(*each) for each in scope.items()]
        result, value = self.value(scope, depth, 0)

        def run(arguments):
            frame = members | dict(zip(formals, arguments, strict=True))
            for _, each in body:
                each(frame)
            return value(frame)

        name = f"f_{next(self.serial)}"
        self.functions.append((name, depth, formals, run))
        header = (f"{'inout' * (e == 'r_inout')} {LEVELS[formals[e]]} {e}" for e in formals)
        lines = "\n".join(text for text, _ in body)
        return f"""function {name}({", ".join(header)}) runs on Observer return {LEVELS[depth]} {{
            {lines} return {result} }}"""


def calling_program(chance):
    zeros = [[[[0, 0] for _ in "ab"] for _ in "ab"] for _ in "ab"]
    members = {name: ([deepcopy(zeros)], [0]) for name in ("vc_x", "vc_y")}
    calls, depth = Calls(chance), chance.randrange(4)
    functions = [calls.function(members, chance.choice([depth, depth, n])) for n in range(4)]
    scope, frame = dict.fromkeys(members, 0), dict(members)
    body = [calls.declaration(scope, name, depth) for name in ("v_a", "v_b", "r_c")]
    body += [calls.assignments(scope) for _ in range(6)]
    body += [calls.observation(*each) for each in scope.items()]
    for _, each in body:
        each(frame)
    return "\n".join(
        [
            COPYING + DIGESTS,
            *functions,
            "testcase tc_calls() runs on Observer {",
            *(text for text, _ in body),
            f"if (vc_seen == {calls.seen}) {{ setverdict(pass) }} else {{ setverdict(fail) }} }}",
        ]
    )


@settings(SEEDED, max_examples=25)
@given(chance=CHANCE)
def test_a_change_reaches_only_the_variable_that_it_names(module_ttcn, chance):
    source = calling_program(chance)
    assert_passes(module_ttcn, source)
    # The same code, from the cache, on a Python whose counts are of no use.
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sharing, "reference_count", sharing.always_shared)
        assert_passes(module_ttcn, source)


# ---- Updates in a row share their work, whatever other names the variable has

UPDATING = """
type record Pair { integer a, integer b }
type record Box { Pair a, Pair b optional }
type record Crate { Box a, Box b }
type component Node { var Crate vc }
function f_bump(inout Crate v) return integer { v.a.a.a := v.a.a.a + 1; return 1 }
"""


def updating_program(chance):
    model = [[[1, 2], [3, 4]], [[5, 6], [7, 8]]]
    start = written(model)

    def place():
        at = [chance.randrange(2) for _ in range(3)]
        name, skipped = chance.choice([("p", 0)] * 5 + [("q", 0), ("vc", 0), ("r", 1)])
        at[0] = 0 if skipped else at[0]
        return name + "".join("." + "ab"[each] for each in at[skipped:]), at

    lines, kept = [], deepcopy(model)
    for n in range(40):
        (to, at), (source, origin), kind = place(), place(), chance.randrange(12)
        if kind == 0:
            lines.append("v_kept := p;")
            kept = deepcopy(model)
            continue
        lines.append(f"{to} := ({source} + {'f_bump(q)' if kind == 1 else n}) mod 1000;")
        value = (part(model, origin) + (1 if kind == 1 else n)) % 1000
        model[0][0][0] += kind == 1
        part(model, at[:-1])[at[-1]] = value
    return f"""{UPDATING}
function f_update(inout Crate p, inout Crate q, inout Box r) runs on Node return Crate {{
  var Crate v_kept := p;
  {" ".join(lines)}
  return v_kept
}}
function f_alias(inout Crate q) runs on Node return Crate {{ return f_alias_part(q, vc.a) }}
function f_alias_part(inout Crate q, inout Box r) runs on Node return Crate {{
  return f_update(vc, q, r)
}}
testcase tc_updates() runs on Node {{
  vc := {start};
  var Crate v_kept := f_alias(vc);
  if (vc == {written(model)} and v_kept == {written(kept)}) {{ setverdict(pass) }}
}}"""


@pytest.mark.slow
@SEEDED
@given(chance=CHANCE)
def test_updates_in_a_row_reach_every_name_of_a_variable_and_no_copy(module_ttcn, chance):
    assert_passes(module_ttcn, updating_program(chance))


# ---- Integer arithmetic, whether the checker or the run time does it


def towards_zero(left, right):
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


OPERATORS = {
    "+": lambda a, b: a + b,
    "-": lambda a, b: a - b,
    "*": lambda a, b: a * b,
    "/": towards_zero,
    "rem": lambda a, b: a - b * towards_zero(a, b),
    "mod": lambda a, b: a % abs(b),
}


def expression(chance, depth, names):
    if not depth:
        value = chance.randint(-9, 9)
        return chance.choice([(f"({value})", value), *names.items()])
    (left, a), (right, b) = (expression(chance, chance.randrange(depth), names) for _ in "ab")
    operator = chance.choice(list(OPERATORS)[: 6 if b else 3])
    return f"({left} {operator} {right})", OPERATORS[operator](a, b)


@settings(SEEDED, max_examples=15)
@given(chance=CHANCE)
def test_integer_arithmetic(module_ttcn, chance):
    v, c, i = chance.randint(-9, 9), chance.randint(-(10**20), 10**20), chance.randint(-3, 9)
    cases = [expression(chance, 3, {"v": v, "c": c, "i": i}) for _ in range(40)]
    checks = "\n".join(f"if ({text} != {value}) {{ setverdict(fail) }}" for text, value in cases)
    source = f"""
        type component Node {{}}
        const integer c := {c};
        testcase tc_arithmetic() runs on Node {{
          var integer v := {v};
          for (var integer i := {i}; i <= {i}; i := i + 1) {{ {checks}; setverdict(pass) }}
        }}"""
    assert_passes(module_ttcn, source)
