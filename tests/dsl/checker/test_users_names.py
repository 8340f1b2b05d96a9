"""An unknown name that another of the user's modules has gets the import as its cure."""

import pytest

from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.dsl.project import Project

CURE = "is not defined; add 'import from Other all;'"


def error_of(folder, use, include=(), **files):
    for name, text in {"Main": f"function f() {{ {use} }}", **files}.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / f"{name}.ttcn").write_text(text)
    workspace = Workspace([str(folder / "Main.ttcn")], [str(folder / each) for each in include])
    project = Project(workspace)
    project.check(workspace.given)
    (error,) = project.diagnostics(workspace.given[0])
    return error.message


@pytest.mark.parametrize(
    ("definition", "use"),
    [
        ("public function @deterministic thing() {}", "thing()"),
        ("external function thing()\n const integer c := 1", "thing()"),
        ("group g { altstep thing() { [] any timer.timeout {} } }", "activate(thing())"),
        ("const integer a := 1, /* b */ thing := 2;", "log(thing)"),
        ("const integer a := 1\n const integer thing[1] := { 2 }", "log(thing)"),
        ("modulepar { integer thing }", "log(thing)"),
        ("modulepar integer thing\n type integer T", "log(thing)"),
        ("template (value) integer thing(integer p) := p", "log(thing(1))"),
        ("template integer m := 1; template integer thing modifies m := 2", "log(thing)"),
        ("type record length(1) of integer thing", "var thing v"),
        ("type charstring thing length(1)", "var thing v"),
        ("type port thing message { in integer }", "var thing v"),
        ("type component C {} type component thing extends C {}", "var thing v"),
        ("type enumerated E { other(1), thing }", "log(thing)"),
        ("const integer c := 1", "log(Other.c)"),
    ],
)
def test_each_kind_of_definition(tmp_path, definition, use):
    assert error_of(tmp_path, use, Other=f"module Other {{ {definition} }}").endswith(CURE)


@pytest.mark.parametrize(
    "other",
    [
        "private const integer thing := 1",
        "type record R { integer thing }",
        "function g(integer thing) {} // const integer thing := 1",
        "const integer c := thing",
    ],
)
def test_what_an_import_would_not_bring(tmp_path, other):
    assert "import" not in error_of(tmp_path, "log(thing)", Other=other)


def test_only_the_module_that_has_it_and_that_an_import_would_find(tmp_path):
    has = "const integer thing := 1"
    files = {
        "both": f"module First {{}} module Other {{ {has} }}",
        "1-script": has,
        "lib/First": has,
        "elsewhere/Far": has,
    }
    assert error_of(tmp_path, "log(thing)", ["lib"], **files).endswith(CURE)


def test_the_users_come_before_the_librarys(tmp_path):
    found = error_of(tmp_path, "f_bye()", ["lib"], **{"lib/Other": "function f_bye() {}"})
    assert found.endswith(f"{CURE} or 'import from SIP all;'")
