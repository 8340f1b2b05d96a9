import random
import re
from pathlib import Path

import pytest

from pyttcn.dsl.editing.incremental.analysis import Analysis
from pyttcn.dsl.modules.workspace import Workspace, files_under
from pyttcn.dsl.project import Project, units
from pyttcn.dsl.semantics.symbols import Module, Symbol

SUITE = Path(__file__).parents[4] / "shared" / "etsi-conformance"
TEXT = """module M {
  type enumerated Colour { red, green }
  type record Point { integer x, integer y optional }
  type port Wire message { inout Point }
  type component C { port Wire wire; timer t; var integer count := 0 }
  modulepar boolean pc_on := true;
  function f_leaf(integer n) runs on C return integer {
    var integer twice := n * 2;
    return twice;
  }
  template Point m_point(integer p := c_one) := { x := p, y := * }
  group g { testcase tc_first() runs on C {}
    private function f_ready() runs on C return boolean {
      var Colour c := red;
      return f_leaf(1) > 0;
    } with { extension "x" }
  } with { extension "select not pc_on" }
  altstep a_wait() runs on C {
    var integer k := 1;
    [f_ready()] wire.receive(m_point(k)) { log("got"); }
  }
  function f_plain() return integer { return 1; } const integer c_one := 1;
  template @deterministic Point m_sure(integer p) := { x := f_plain(), y := p }
  testcase tc() runs on C {
    var Point p := { x := 1, y := omit };
    interleave { [] wire.receive { f_leaf(2); } [] t.timeout {} }
    a_wait();
  } with { extension "select pc_on" }
  control {
    execute(tc());
  }
}
"""
STATEMENTS = [
    *("log(1);", "\n", "\n\n  ", "count := 1;", "t.timeout;", "var integer n;", "log(rnd());"),
    *("var Colour red;", "var integer c_one;", 'var integer s := "é\\"";', "f_leaf(true);"),
    *("nonsense();", "log(;", "if (true) { log(m_point.y) }", "// note\n", "log('12'B);"),
    *("{", "}", '"', "/*", "//", "'", "function", "var template Point q := { z := 1 };"),
]


def load(text, path="M.ttcn", texts=()):
    workspace = Workspace([path], texts={path: text, **dict(texts)})
    return workspace, workspace.given[0]


def checked(text, path="M.ttcn"):
    workspace, file = load(text, path)
    project = Project(workspace)
    for unit in units(workspace):
        project.check(unit)
    return project.diagnostics(file)


def described(target):
    if isinstance(target, Symbol):
        return target.name, target.name_node.start, target.node.start, target.node.end
    return target.name if isinstance(target, Module) else (str(target[0]), target[1])


def state(analysis):
    modules = analysis.modules
    uses = {(n.start, n.end, described(each)) for module in modules for n, each in module.uses}
    nodes = [(type(e), e.start, e.end) for module in modules for e in module.syntax.walk()]
    return analysis.diagnostics, uses, nodes


def edited(text, chance):
    if chance.random() < 0.75:
        at = chance.choice([each.end() for each in re.finditer(r"; |;\n    |\{\n    ", text)])
        return text[:at] + chance.choice(STATEMENTS) + text[at:]
    at = chance.randrange(len(text))
    return text[:at] + chance.choice(["", "x", " ", "\n"]) + text[at + chance.randrange(4) :]


@pytest.mark.parametrize("seed", range(3))
def test_random_edits_give_what_a_clean_check_gives(seed):
    chance = random.Random(seed)
    history = [TEXT]
    analysis, quick = Analysis(*load(TEXT)), 0
    assert analysis.diagnostics == []
    for _ in range(70):
        if len(history) > chance.randrange(1, 5):
            history.pop()
        else:
            history.append(edited(history[-1], chance))
        text = history[-1]
        clean = Analysis(*load(text))
        if analysis.edit(text):
            quick += 1
            assert analysis.diagnostics == clean.diagnostics, text
            # Offsets catch up when they are asked for, which may be after several edits.
            assert chance.random() < 0.5 or state(analysis) == state(clean), text
        else:
            analysis = clean
    assert quick >= 15


@pytest.mark.parametrize("statement", STATEMENTS[:16])
def test_the_errors_are_those_of_ttcn_check(statement):
    text = TEXT.replace("return twice;", f"{statement} return twice;")
    found = Analysis(*load(text)).diagnostics
    if statement == "log(;":
        assert found == checked(text)[:1]
    else:
        assert found == checked(text)


def test_an_edit_parses_and_checks_one_body_only():
    analysis = Analysis(*load(TEXT))
    symbols = analysis.modules[0].symbols
    before = {name: each.body for name, each in symbols.items()}
    assert analysis.edit(TEXT.replace("n * 2", "n * 2.0\n"))
    assert [each.place.line for each in analysis.diagnostics] == [8]
    assert [name for name, each in symbols.items() if each.body is not before[name]] == ["f_leaf"]


def test_a_broken_body_keeps_its_header():
    text = TEXT.replace("n * 2", "n *").replace("f_leaf(2)", "f_leaf(true)")
    assert [each.place.line for each in Analysis(*load(text)).diagnostics] == [8, 26]


@pytest.mark.parametrize("unclosed", ['log("abc);', "/* abc"])
def test_an_open_string_or_comment_costs_only_its_body(unclosed):
    analysis = Analysis(*load(TEXT.replace("return twice;", unclosed)))
    assert [(e.place.line, e.message[-12:]) for e in analysis.diagnostics] == [(9, "never closed")]
    assert {"f_leaf", "a_wait", "tc"} <= analysis.modules[0].symbols.keys()


def test_imports_are_kept_until_they_change(tmp_path):
    path, library = str(tmp_path / "A.ttcn"), tmp_path / "B.ttcn"
    library.write_text("module B { import from C all; type Base Number }")
    (tmp_path / "C.ttcn").write_text("module C { type integer Base }")
    text = "module A { import from B all; const Number n := 1 }"
    first = Analysis(*load(text, path))
    second = Analysis(*load(text + "\n", path), first)
    assert second.modules[0].peers["B"] is first.modules[0].peers["B"]
    (tmp_path / "C.ttcn").write_text("module C { type boolean Base }")
    assert (len(second.diagnostics), len(Analysis(*load(text, path), second).diagnostics)) == (0, 1)


@pytest.mark.shared
def test_the_conformance_suite_is_judged_as_by_ttcn_check():
    paths = list(files_under(str(SUITE)))
    assert len(paths) > 1000
    differing = []
    for path in paths:
        text = Workspace([path], follow_imports=False).files[0].source.text
        if bool(Analysis(*load(text, path)).diagnostics) != bool(checked(text, path)):
            differing.append(path)
    assert differing == []
