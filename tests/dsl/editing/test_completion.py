"""`|` marks the cursor."""

import pytest

from pyttcn.dsl.checker.resolution.scope import Scope
from pyttcn.dsl.editing.completion.proposals import OPERATIONS, complete, complete_in
from pyttcn.dsl.highlighting.keywords import words_of
from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.dsl.project import Project

TYPES = """
type enumerated Colour { red, green }
type enumerated Light { green, amber }
type record Point { integer x, integer y }
type record Shape { Point centre, Colour colour, Light light optional }
type port Wire message { inout Shape }
type component Painter { port Wire wire; timer t_dry; var Shape last }
function f_paint(Shape p_shape, Light p_light := amber) return Point { return p_shape.centre }
"""
SHAPE = ["centre", "colour", "light"]


def offered(marked):
    text = TYPES + marked
    return [each.text for each in complete(text.replace("|", ""), text.index("|"))]


def in_body(marked):
    after = "\n}\nconst integer c_later := 1;\n"
    return offered(f"function f(integer p_n := 1) runs on Painter {{\n  {marked}{after}")


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("last.|", SHAPE),
        ("last.c|", ["centre", "colour"]),
        ("last.c|entre.x := 1", ["centre", "colour"]),
        ("if (last.centre.| ", ["x", "y"]),
        ("log(f_paint(last).|)", ["x", "y"]),
        ("for (var Point at := last.centre; at.|", ["x", "y"]),
        ("do { select (last.|", SHAPE),
        ("alt { [last.|", SHAPE),
        ("last := { colour := red, | }", ["centre", "light"]),
        ("wire.send(Shape:{ centre := { x := 1, |", ["y"]),
        ("wire.send(Shape:{ centre.|", ["x", "y"]),
        ("t_dry.|", ["start", "stop", "read", "running", "timeout"]),
        ("alt { [] wire.re|", ["receive"]),
        ("expect no wire.tr|", ["trigger"]),
        ("any timer.|", ["running", "timeout"]),
        ("var Painter other := Painter.|", ["create"]),
        ("var Painter other; other.k|", ["kill", "killed"]),
        ("connect(self:|", ["wire"]),
        ("var Sh|", ["Shape"]),
        ("log(Light.|", ["green", "amber"]),
        ("log(script.c_|", ["c_later"]),
        ("c_l|", ["c_later"]),
        ("log(int2s|", ["int2str"]),
        ("{ var integer v_gone } var integer v_here; v_|; var integer v_later", ["v_here"]),
        ("var Point v_a;\n  v_a.x := ;\n  log(v_a.|", ["x", "y"]),
        ("var Point v_a;\n  log(1,\n  if (true) {\n v_a.|", ["x", "y"]),
        ("f_paint(nonsense, p_|", ["p_n"]),
        ("// last.|", []),
        ("/* last.| */", []),
        ('log("last.|")', []),
        ("log(1.|", []),
    ],
)
def test_in_a_body(marked, expected):
    assert in_body(marked) == expected


@pytest.mark.parametrize(
    ("marked", "first"),
    [
        ("last.colour := |", ["red", "green"]),
        ("last := { light := |", ["green", "amber"]),
        ("f_paint(last, |)", ["green", "amber"]),
        ("if (last.colour == |) {}", ["red", "green"]),
        ("select (last.light) { case (|", ["green", "amber"]),
        ("f_paint({ |", SHAPE),
        ("var integer v; |", ["p_n", "v", "last", "t_dry", "wire"]),
    ],
)
def test_the_likeliest_come_first(marked, first):
    assert in_body(marked)[: len(first)] == first


def test_outside_bodies():
    assert offered("template Shape m := { centre := ?, | }") == ["colour", "light"]
    assert offered("template Shape m(Point p_at) := { centre := p_|") == ["p_at"]
    assert offered("group g { function f() runs on Pa| {} }") == ["Painter"]
    assert offered("testca|") == ["testcasename", "testcase"]


def test_imports_and_the_library():
    assert "SIP" in offered("import from S|")
    assert offered("import from SIP_Caller { function f_esta| }") == ["f_establish"]
    assert offered("import from SIP all; testcase tc() runs on UserAgent { sip.sen|") == ["send"]


def test_at_a_prompt_the_module_stays_as_it_was():
    workspace = Workspace(["a.ttcn"], texts={"a.ttcn": TYPES})
    project = Project(workspace)
    (module,), _ = project.check(workspace.files)
    scope = Scope(module)
    scope.component = module.symbols["Painter"].type
    uses = list(module.uses)
    assert [each.text for each in complete_in(scope, "last.")] == SHAPE
    assert [each.text for each in complete_in(scope, "var Light v := am")] == ["amber"]
    assert [each.text for each in complete_in(scope, "function g(Point p) { p.")] == ["x", "y"]
    assert (module.uses, module.diagnostics, scope.names) == (uses, [], {})


def test_every_operation_of_the_grammar_is_offered_somewhere():
    assert set(" ".join(OPERATIONS.values()).split()) == words_of("OPERATION_WORD") | {"call"}
