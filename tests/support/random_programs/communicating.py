"""Programs of alts, ports, timers and defaults, in which every branch explains the misses."""

from support.random_programs import Grammar, caught

TYPES = """
type enumerated Kind { e_one, e_two }
type integer Small (0 .. 3);
type record Note { Kind kind, Small n, charstring s optional }
signature Ask(integer n, Note note, out integer back) return integer exception (integer, Note);
signature Tell(integer n) noblock;
type port Wire mixed { inout integer, Small, charstring, boolean, Kind, Note, Ask, Tell }
with { extension "%s" }
type component Node {
  port Wire p, q, unlinked, ports[1 .. 3];
  timer t_long := 9.0;
  var integer vc_n := 1, vc_unset;
  var Note vc_note := { e_one, 1, omit };
}
template Note mw_note(template Kind kind, Small n) := { kind, n, * }
template Ask s_ask(template integer n) := { n, mw_note(?, 1), - }
function f_sure(integer n) return integer { log("sure of ", n); return n }
function f_reply(Node asker) runs on Node {
  var integer n;
  alt {
    [] q.receive(integer:?) -> value n { q.send(n + 1) to asker; repeat }
    [] q.getcall(Ask:{ 0, ?, - }) { q.raise(Ask, 7); repeat }
    [] q.getcall(Ask:{ ?, ?, - }) -> param (n := n) { q.reply(Ask:{ -, -, n } value 1); repeat }
    [] q.getcall { repeat }
    [] q.receive { repeat }
  }
}
"""
LOCALS = """
  var integer k := -1, index := -1;
  var Note got := { e_two, 0, "none" };
  var template Note t_note := mw_note(?, n mod 2);
  var template integer t_int := (0, n);
  var Node who := null;
  timer t_short := 0.1, t_both[2] := { 0.2, 0.3 };
"""
RULES = {
    "n": ["n mod 3", "1", "0", "vc_n", "n", "n mod 2", "f_sure(n mod 2)", "2 / (n mod 7)"],
    "port": ["p", "p", "p", "ports[1 + n mod 3]", "ports[2]"],
    "value": [
        *("integer:<n>", "integer:1", "Small:1", '"a"', "true", "Kind:e_one", "vc_note"),
        *("Note:{ e_one, n mod 3, omit }", 'Note:{ e_two, 1, "b" }'),
    ],
    "sending": [
        *("<port>.send(<value>)",) * 9,
        *("<port>.send(<value>) to self", "q.send(integer:n)", "<port>.call(Tell:{ <n> })"),
        *("<port>.call(Ask:{ <n>, vc_note, - }, nowait)", "<port>.raise(Ask, integer:<n>)"),
        *("<port>.reply(Ask:{ -, -, <n> } value <n>)", "<port>.raise(Ask, vc_note)"),
        *("<port>.call(Ask:{ note := vc_note, n := n }, nowait)", "<port>.clear"),
        *("if (n == 4) { p.halt } if (n == 6) { all port.start }", "t_short.start(0.0)"),
        "if (n == 5) { p.call(Tell:{ vc_unset }) } t_both[n mod 2].start; t_short.stop",
    ],
    "template": [
        *("integer:<n>", "integer:?", "integer:1", "t_int", "integer:(1 .. 2)", "Small:1", '"a"'),
        *("true", "Kind:e_one", "mw_note(e_one, 1)", "mw_note(?, <n>)", "t_note", "vc_note"),
        *("Note:?", "integer:n", "Note:{ e_two, <n>, * }"),
    ],
    "taking": [
        *("receive(<template>)",) * 6,
        *("receive", "receive(integer:?) -> value k", "receive(t_note) -> value got sender who"),
        *("receive(mw_note(?, <n>)) -> value got", "receive(<template>) from self"),
        *("receive(<template>) from other", "check(receive(<template>))", "trigger(<template>)"),
        *("check(receive(integer:?) -> value k)", "check", "getcall(s_ask(1))", "getcall"),
        *("getcall(Ask:{ <n>, t_note, - }) -> param (k, got)", "getcall(Tell:{ (0, 1) })"),
        *("getreply(Ask:{ -, -, 1 } value ?) -> value k", "getreply(Ask:{ -, -, ? } value <n>)"),
        *("catch(Ask, integer:1)", "catch(Ask, mw_note(?, 1)) -> value got"),
    ],
    "from any": [
        *("any from ports.<taking>", "any from ports.receive(<template>)"),
        "any from ports.receive(<template>) -> @index value index",
    ],
    "event": [
        *("<port>.<taking>",) * 6,
        *("<from any>", "any port.receive(<template>)", "any port.receive", "unlinked.receive"),
        *("q.receive(integer:?) -> value k", "t_short.timeout", "any timer.timeout"),
    ],
    "guard": ["n > 3", "vc_n == 1", "f_sure(n) > 1"],
    "seen": ["setverdict(inconc, #, k, index, got, who)"],
    "branch": [
        *("[] <event> { <seen> }",) * 4,
        *("[<guard>] <event> { <seen> }", "[] <event> { <port>.clear; <sending>; <seen> }"),
        *("[] <from any> { <seen> } [] <from any> { <seen> }", "[] <altstep> { <seen> }"),
        "[] <event> { vc_n := vc_n + 1; <seen>; if (vc_n mod 3 > 0) { repeat } }",
    ],
    "altstep": ["a_one(n, other)", "a_two(n mod 3, other)"],
    "last": ["[] t_long.timeout { <seen> }", "[else] { <seen> }"],
    "statement": [
        *("alt { <branch> <branch> <branch> <last> }",) * 4,
        *("alt { <branch> <branch> }", "<event>", "<altstep>"),
        "var default d# := activate(<altstep>); activate(<altstep>); <event>; deactivate(d#)",
        "activate(<altstep>); alt { <branch> <last> } deactivate; activate(a_last())",
        "interleave { [] <port>.<taking> { <seen> } [] <event> { <event>; <seen> } }",
        """q.call(Ask:{ <n>, vc_note, - }, 1.0) {
          [] q.getreply(Ask:{ -, -, 1 } value ?) -> value k { <seen> }
          [] q.catch(Ask, integer:?) -> value k { <seen> } [] q.catch(timeout) { <seen> } }""",
    ],
    "own event": [
        "<port>.receive(<own>)",
        "any from ports.receive(<own>)",
        "<port>.trigger(<own>)",
    ],
    "own": ["integer:n", "mw_note(?, n mod 3)", '"a"', "Note:?", "vc_note"],
}
ALTSTEPS = """
altstep a_one(integer n, Node other) runs on Node {
  [] <own event> { setverdict(inconc, "one") }
  [n > 1] <own event> { log("again"); repeat }
}
altstep a_two(integer n, Node other) runs on Node {
  [] <own event> { setverdict(inconc, "two") }
  [] a_one(n + 1, other) { setverdict(inconc, "two, one") }
}
altstep a_last() runs on Node { [] t_long.timeout { setverdict(inconc, "last"); t_long.start } }
"""


def program(seed, testcases=6):
    grammar = Grammar(RULES, seed)
    lines = [TYPES % ("internal" if seed % 3 < 2 else "other"), grammar.filled(ALTSTEPS)]
    for number in range(testcases):
        body = grammar.filled(
            "<sending>; <sending>; <sending>; <statement>; t_long.start; <statement>"
        )
        lines.append(f"""
function f_{number}(integer n, Node other) runs on Node {{ {LOCALS} {body} }}
testcase tc_{number}() runs on Node {{
  var Node other := Node.create;
  connect(self:p, self:p); connect(self:q, other:q); other.start(f_reply(self));
  for (var integer i := 1; i <= 3; i := i + 1) {{ connect(self:ports[i], self:ports[i]) }}
  for (var integer i := 0; i < 12; i := i + 1) {{
    deactivate; activate(a_last()); t_long.start; log(i);
    {caught(f"f_{number}(i, other)", 0)}
  }}
  deactivate;
  f_{number}({grammar.chance.randrange(12)}, other);
}}""")
    return "\n".join(lines)
