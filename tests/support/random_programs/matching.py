"""Programs that match, send and receive templates with parameters, many times at each place."""

from support.random_programs import Grammar, caught

TYPES = """
type integer Small (0 .. 3);
type record Head { integer n, charstring s optional }
type record of integer List;
type set of Head Heads;
type union Either { integer n, Head h }
type record Frame {
  Small id, Head head, List list optional, Heads heads optional, Either e optional, float f optional
}
signature Ask(integer n, inout Head h, out List l) return integer exception (integer);
type port Wire message { inout Frame, integer }
type port Service procedure { inout Ask }
type component Node { port Wire p, ports[1 .. 3]; port Service service; var integer vc_calls := 0 }
modulepar integer px_one := 1;
const Frame c_frames[5] := {
  { 0, { 0, omit }, omit, omit, omit, omit },
  { 1, { 1, "a1" }, { 1 }, { { 1, "a1" } }, { n := 1 }, 0.0 },
  { 2, { 2, "a" }, { 0, 1, 2 }, { { 2, omit }, { 0, "a" } }, { h := { 2, "a" } }, -0.0 },
  { 1, { 0, "" }, {}, {}, omit, 1.5 },
  { 3, { 1, "a2" }, { 2, 2 }, omit, { n := 2 }, omit }
};
function f_counted(integer n) runs on Node return integer { vc_calls := vc_calls + 1; return n }
function f_is(Frame f, template Frame t) return boolean { return match(f, t) }
function f_sure(integer n) return integer { log("asked ", n); return 4 / (n + 1) }
"""
TEMPLATES = """
template Head mw_head(integer n, template integer t := ?, template charstring s := *) := <head>;
template Head mw_longer(integer n, template integer t := ?, template charstring s := *)
  modifies mw_head := { <of head> };
template Frame mw_any := { ?, ?, *, *, *, * };
template Frame mw_frame(integer n, template integer t, template charstring s, template Head h) := {
  <id>, <any head>, <list>, <heads>, <either>, <float>
};
template Frame mw_few(integer n, template integer t, template charstring s, template Head h) := {
  <of frame>, ...
};
template Frame mw_one(integer n, template integer t, template charstring s, template Head h)
  modifies <base> := { <of frame> };
template Frame mw_two(integer n, template integer t, template charstring s, template Head h)
  modifies mw_one := { <of frame> };
template (value) Frame m_frame(integer n, template (omit) charstring s, template (value) Head h)
:= {
  n, { n + 1, s }, { n, 2 }, { h }, { h := h }, omit
};
template (value) Frame m_other(integer n, template (omit) charstring s, template (value) Head h)
  modifies m_frame := { <of value> };
function f_made(integer n, template Head h) return template Frame {
  var template Frame made := mw_frame(n, ?, *, h);
  if (n == 1) { made.id := 1 }
  return made;
}
altstep a_default(integer n) runs on Node {
  [] p.receive(mw_few(n, ?, *, ?)) { log("default ", n) }
}
"""
LOCALS = """
var integer n := turn mod 4, index, unset;
var Frame frame := c_frames[turn mod 5], got;
var template integer ts[7] := { 1, ?, (0, 2), (1 .. 2), 0, 2, complement (1) };
var template integer t := ts[turn mod 7];
var template charstring s := "a";
var template Head h := ?, part := { n := 1 };
if (turn mod 3 == 1) { s := *; h := frame.head }
if (turn mod 6 == 2) { s := omit; h := { ?, * } }
var template Frame held := mw_any, table[2] := { mw_any, c_frames[2] };
if (turn == 9) { h := part }
if (turn == 10) { t := *; s := pattern "a?" ifpresent }
"""
RULES = {
    "number": ["n", "n", "1", "px_one", "", "n + 1", "n - 1", "n * 2 mod 3", "2 / n", "-n"],
    "int": [
        *("t", "t", "?", "?", "<number>", "", "(n .. 2)", "(!0 .. n + 1)", "(n .. infinity)"),
        *("(<int>, <int>)", "complement (<int>)", "(0, 1)", "(1 .. 2)"),
    ],
    "text": [
        *("s", "s", "*", "omit", '"a"', "", '"a" & int2str(n)', "? length (n)", "(s, omit)"),
        *(
            '"a" & "" & int2str(n) & ""',
            'pattern "a*"',
            "s ifpresent",
            "? length (1 .. n) ifpresent",
        ),
    ],
    "head": ["{ <int>, <text> }", "{ ?, <text> }", "{ n := <int>, ... }"],
    "of head": ["n := <int>", "s := <text>"],
    "any head": ["h", "?", "<head>", "", "mw_head(n, t, s)", "mw_longer(<number>)", "(h, <head>)"],
    "id": ["?", "?", "<int>"],
    "list": [
        *("*", "*", "*", "omit", "{ <int>, * }", "{ *, <int> }", "{ *, <int>, * }", "{ <int> }"),
        *("{ ?, *, <int> } ifpresent", "? length (n .. 2)", "{ permutation(<int>, *) }"),
        *("{ * length (n), <int> }", "{ permutation(2, n), * }"),
    ],
    "heads": [
        "*",
        "*",
        "*",
        "superset(<any head>)",
        "{ <any head> }",
        "{ <any head>, * } ifpresent",
    ],
    "either": ["*", "*", "*", "{ n := <int> }", "{ h := <any head> } ifpresent"],
    "float": ["*", "*", "*", "(0.0 .. int2float(n))", "int2float(n)", "(-1.0 .. -0.0) ifpresent"],
    "of frame": [
        *("id := <id>", "head := <any head>", "head := { <of head> }", "list := <list>"),
        *("list := omit, e := <either>", "heads := <heads>", "list := { [1] := <int> }"),
        "e := { h := { <of head> } }",
    ],
    "of value": [
        "list := omit",
        "head := { s := omit }",
        "id := 1, f := 1.5",
        "e := { n := 6 / n }",
    ],
    "base": ["mw_frame", "mw_frame", "mw_few", "mw_any"],
    "name": ["mw_frame", "mw_few", "mw_one", "mw_two"],
    "pure": ["n", "n", "frame.head.n", "1", "2 / n", "f_sure(n - 1)", "frame.e.n"],
    "of t": ["t", "t", "?", "<pure>", "(n .. 2)", "(<pure>, 2)", "(0, 1)"],
    "of s": ["s", "*", "frame.head.s", '"a"'],
    "of h": ["h", "?", "frame.head", "{ <of t>, <of s> }", "mw_head(<pure>, <of t>)"],
    "wanted": [
        *("<name>(<pure>, <of t>, <of s>, <of h>)",) * 4,
        *("<name>(1, ?, *, ?)", "Frame:{ ?, <of h>, *, *, *, * }", "Frame:{ head := <of h>, ... }"),
        "<name>(t := <of t>, n := <pure>, h := <of h>, s := s)",
    ],
    "value": [
        "<sender>(<pure>, frame.head.s, frame.head)",
        '<sender>(n + 1, "b", { <pure>, omit })',
    ],
    "sender": ["m_frame", "m_other"],
    "held": [
        *("held := <wanted>;", "held := <wanted>; <change>", "held := <value>; <change>"),
        *("held := c_frames[n];", "held := c_frames[n]; <change>", "held := ?; <change>"),
        "if (n > 0) { held := (<wanted>, c_frames[1]) } else { held := { id := 3 } }",
    ],
    "change": [
        *("held.id := <of t>;", "held.head := <of h>;", "held.head.s := <of s>;", "held.f := 0.0;"),
        *(
            "held.list := omit;",
            "held.e.h := <of h>;",
            "held.list[n] := t;",
            "held.e := { n := t };",
        ),
        *("held.heads := { <of h>, * } ifpresent;", "held.head := (part, <of h>);", "held.f := *;"),
    ],
    "own change": [
        *(" ", "own.id := 3;", "own.head.n := 1;", "own.e.h.n := 1;", "own.head := part;"),
        *("own := omit; own.id := 3;", "own.heads[0].n := 1;", "own.head := ?; own.head.s := s;"),
    ],
    "spoilt": [" ", " ", "frame.heads[n].n := n;", "frame.list[n] := n;", "frame.head.s := omit;"],
    "use": [
        *("log(match(frame, held) == true)", "log(f_is(frame, held), f_is(c_frames[n], held))"),
        "log(f_is(frame, f_made(n, <of h>)), f_is(frame, <wanted>))",
        "{ var template Frame own := <wanted>; <own change> log(match(frame, own) == true) }",
        "{ var template Frame own := mw_few(n, 1, *, ?); <own change> log(f_is(frame, own), own) }",
        "if (match(frame, held)) { log(1) } else { setverdict(inconc) }",
        "table[0] := held; log(match(frame, table[n mod 3]) == true)",
        "log(match(frame.head, held.head) == true, match(frame.e, held.e) == true)",
        "log(match(frame.list, held.list) == true)",
        "log(match(frame, f_made(n, held.head)) == true)",
        "got := valueof(held); log(got, got == frame); got.head.n := 7; log(held)",
        "log(frame.head == c_frames[n].head, frame.e == c_frames[n].e)",
        "log(frame.list == c_frames[2].list)",
        "p.clear; p.send(frame); alt { [] p.receive(held) { log(1) } <else> }",
    ],
    "queued": ["p.clear; p.send(frame);", "p.clear; p.send(<value>);", "p.clear; p.send(n);"],
    "spread": [
        "all port.clear; ports[1 + n mod 3].send(frame); ports[2].send(n); ports[3].send(<value>);"
    ],
    "event": [
        *("p.receive(<wanted>)", "p.receive(<wanted>) -> value got", "p.check(receive(<wanted>))"),
        *("p.trigger(<wanted>)", "p.receive(<wanted>) from self", "p.receive(integer:<of t>)"),
    ],
    "from any": [
        *("any from ports.receive(<wanted>) -> @index value index", "any from ports.receive(n)"),
        *("any from ports.receive(integer:1) -> @index value index", "any port.receive(<wanted>)"),
        "any from ports.receive(<wanted>) -> value got",
    ],
    "else": ['[else] { setverdict(inconc, "none") }'],
    "with a variable": ["<held> <spoilt> <use>; <change> <use>"],
    "statement": [
        *("log(match(frame, <wanted>) == true)",) * 3,
        "log(match(frame, <name>(f_counted(n), (n .. 2), s, mw_head(f_counted(n), t))) == true)",
        "if (match(frame, <wanted>)) { log(1) } else { setverdict(inconc) }",
        "if (match(frame.head.s, (s, <of s>))) { log(1) } else { setverdict(inconc) }",
        'frame.heads[n].n := n; frame.e.h.s := "a"; log(match(frame, <wanted>) == true)',
        "if (n > 1) { frame.heads[0] := { s := omit } } if (turn > 9) { p.send(frame) }",
        "if (n == 3) { frame.e := { h := { n := 1 } } } p.send(frame); log(match(got, ?) == true)",
        "frame.list[n] := n; log(match(frame, <wanted>) == true)",
        "select (frame) { case (<wanted>) { log(1) } case (<wanted>) { log(2) } }",
        "log(valueof(<value>)); got := valueof(<value>); got.head.n := 9; got.list[0] := 9",
        "var template Frame kept := <wanted>; log(kept, match(frame, kept) == true)",
        *("<queued> alt { [] <event> { log(1, got) } [] <event> { log(2, got) } <else> }",) * 3,
        "<spread> alt { [] <from any> { log(1, index) } [] <from any> { log(2, index) } <else> }",
        "<spread> alt { [] <from any> { setverdict(inconc, index) } <else> }",
        """<queued> timer wait := 1.0; wait.start; activate(a_default(n)); activate(a_default(1));
        alt { [] <event> { log(1) } [] wait.timeout { setverdict(inconc) } } deactivate""",
        """service.clear; service.call(Ask:{ <pure>, frame.head, - }, nowait);
        alt { [] service.getcall(Ask:{ <of t>, <of h>, - }) { log(1) }
              [] service.getcall(Ask:{ 1, ?, - }) { log(2) } <else> }""",
        """service.clear; service.reply(Ask:{ -, frame.head, { n } } value <pure>);
        alt { [] service.getreply(Ask:{ -, <of h>, { ? } } value <of t>) { log(1) }
              [] service.catch(Ask, integer:?) { log(2) } <else> }""",
    ],
}
CONNECTED = """connect(self:p, self:p); connect(self:service, self:service);
for (var integer i := 1; i <= 3; i := i + 1) { connect(self:ports[i], self:ports[i]) }"""


def program(seed, testcases=8, rule="statement"):
    grammar = Grammar(RULES, seed)
    lines = [TYPES, grammar.filled(TEMPLATES)]
    for number in range(testcases):
        statement = grammar.text(rule)
        # The last turn is not caught, so that an error shows with its stack.
        lines.append(f"""
function f_{number}(integer turn) runs on Node {{ {LOCALS} {statement} }}
testcase tc_{number}() runs on Node {{
  {CONNECTED}
  for (var integer i := 1; i < 21; i := i + 1) {{ {caught(f"f_{number}(i)", 0)} }}
  log(vc_calls);
  f_{number}({grammar.chance.randrange(12)});
}}""")
    return "\n".join(lines)
