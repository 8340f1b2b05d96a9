"""A search of the workspace is complete and up to date, or else the user is told."""

import pytest

from support.lsp_client import Refused

BASE = """module Base {
  function f_early() { log(1) }
  const charstring c_wanted := "a";
  signature S(integer p_code);
  function f_wanted(integer p_size) { var integer v_own := p_size }
}
"""
USER = "module User {{\n  import from Base all;\n  {}\n}}\n"


@pytest.fixture
def folder(server):
    """With own/Base.ttcn open. Nobody tells the server about the files that a test writes."""
    path = server.root / "own"
    path.mkdir()
    (path / "Base.ttcn").write_text(BASE)
    server.open("own/Base.ttcn")
    server.warnings.clear()
    yield path
    for uri in list(server.texts):
        server.close(uri)
    for each in path.iterdir():
        each.unlink()
    path.rmdir()


def uses(server, marked="|c_wanted"):
    found = server.ask("references", "own/Base.ttcn", marked, context={"includeDeclaration": False})
    return [server.shown(each)[:2] for each in found]


def test_the_index_follows_the_disk(server, folder):
    assert uses(server) == []
    (folder / "User.ttcn").write_text(USER.format("const charstring c := c_wanted"))
    assert uses(server) == [("User.ttcn", 3)]
    (folder / "User.ttcn").write_text(USER.format("\r\n/* 😀 */ const charstring c := c_wanted"))
    assert uses(server) == [("User.ttcn", 4)]
    (folder / "User.ttcn").unlink()
    assert uses(server) == []


def test_the_index_follows_the_imports(server, folder):
    (folder / "User.ttcn").write_text(USER.format("const charstring c := c_wanted"))
    for old, new in [("log(1)", "log(1);\n log(2)"), ("  const", "const integer d := 1; const")]:
        assert uses(server) == [("User.ttcn", 3)]
        server.replace("own/Base.ttcn", old, new)
    assert uses(server) == [("User.ttcn", 3)]
    # Another file takes the import away.
    server.replace("own/Base.ttcn", "module Base", "module Former")
    (folder / "New.ttcn").write_text(BASE)
    assert uses(server) == []


@pytest.mark.parametrize(
    "use",
    [
        "function f() { log(nonsense, c_wanted) }",
        "function f() { log(, c_wanted) }",
        'function f() { log("open, c_wanted) }',
        "function f() { log(nonsense, Base.c_wanted) }",
        "function f( { log(c_wanted) }",
        'template charstring m := pattern "c_wanted{c_wanted}"',
        'function f() { log(nonsense, pattern "{c_wanted}") }',
        r'function f() { log("\", c_wanted); log("c_wanted") } // c_wanted',
        "group c_wanted { const charstring c := c_wanted }",
        # There is no error in this file, but the checker gives up on the statement.
        "import from Faulty all; function f() { log(c_faulty, c_wanted) }",
    ],
)
def test_names_that_the_checker_passes_over_are_found(server, folder, use):
    (folder / "Faulty.ttcn").write_text("const Nonsense c_faulty := 1;")
    (folder / "User.ttcn").write_text(USER.format(use))
    assert (uses(server), server.warnings) == ([("User.ttcn", 3)], [])


@pytest.mark.parametrize(
    ("name", "use", "cause"),
    [
        ("User.ttcn", "function f() { log(nonsense.c_wanted) }", r"name at \S+.*User.ttcn:3:31"),
        ("User.ttcnpp", "\n#if 0\nconst charstring c := c_wanted\n#endif", "User.ttcnpp:5:23"),
        ("User.ttcnpp", "const charstring c := c_wanted\n#if", "User.ttcnpp cannot be checked"),
    ],
)
def test_a_gap_gives_a_warning_and_stops_a_rename(server, folder, name, use, cause):
    (folder / name).write_text(USER.format(use))
    assert uses(server) == []
    (warning,) = server.warnings
    assert warning.startswith("The answer may be incomplete") and name in warning
    with pytest.raises(Refused, match=f"cannot rename: .*{cause}"):
        server.ask("rename", "own/Base.ttcn", "|c_wanted", newName="c_other")


def test_a_file_that_cannot_be_read_is_named(server, folder):
    (folder / "Damaged.ttcn").write_bytes(b"c_wanted\0\0\0\1\2\3")
    (folder / "Gone.ttcn").symlink_to("nowhere")
    assert uses(server) == []
    (warning,) = server.warnings
    assert "Damaged.ttcn: this is a binary file" in warning and "more" not in warning
    assert server.request("workspace/symbol", {"query": "c_only_in_there"}) == []
    assert server.warnings == [warning, warning]


def test_an_included_file_is_searched(server, folder):
    (folder / "part.ttcnin").write_text("import from Base all;\nconst charstring c := c_wanted;")
    (folder / "User.ttcnpp").write_text('module User {\n#include "part.ttcnin"\n}')
    assert uses(server) == [("part.ttcnin", 2)]
    (folder / "part.ttcnin").write_text("import from Base all;\n\nconst charstring c := c_wanted;")
    assert uses(server) == [("part.ttcnin", 3)]


def test_namesakes_that_are_out_of_reach_give_no_warning(server, folder):
    use = "signature T(integer p_code); function f() { log(v_own, p_size); f_wanted(p_size := 1) }"
    (folder / "User.ttcn").write_text(USER.format(use))
    assert uses(server, "|v_own") == uses(server, "|p_code") == []
    assert uses(server, "|p_size") == [("Base.ttcn", 5), ("User.ttcn", 3)]
    assert server.warnings == []


def test_a_rename_may_not_make_a_name_ambiguous_elsewhere(server, folder):
    (folder / "More.ttcn").write_text("const integer c_other := 1;")
    (folder / "User.ttcn").write_text(
        USER.format("import from More all; const integer c := c_other")
    )
    with pytest.raises(Refused, match="imported from several modules"):
        server.ask("rename", "own/Base.ttcn", "|c_wanted", newName="c_other")


def test_a_caller_with_a_broken_heading_gives_a_warning(server, folder):
    (folder / "User.ttcn").write_text(USER.format("function f( { f_wanted(1) }"))
    (item,) = server.ask("prepareCallHierarchy", "own/Base.ttcn", "|f_wanted")
    assert server.request("callHierarchy/incomingCalls", {"item": item}) == []
    assert "User.ttcn:3:17 has a syntax error" in server.warnings[0]


def test_every_symbol_is_listed_however_many_there_are(server, folder):
    many = "".join(f"const integer c_many{each} := 1;\n" for each in range(1200))
    (folder / "Many.ttcn").write_text(many + "function f_c_many( {}")
    assert len(server.request("workspace/symbol", {"query": "c_many"})) == 1200
    assert "Many.ttcn:1201:1 has a syntax error" in server.warnings[0]


def test_the_index_follows_a_schema(server, folder):
    def notes(*elements):
        schema = '<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:a">'
        schema += "".join(f'\n<element name="{each}" type="string"/>' for each in elements)
        (folder / "a.xsd").write_text(schema + "</schema>")
        return [each for each in uses(server, "|Note") if each[0] != "Base.ttcn"]

    definitions = 'import from urn_a language "XSD" all; const Note c := "a";'
    server.replace("own/Base.ttcn", "  const", f"{definitions} const")
    (folder / "User.ttcn").write_text(USER.format(definitions))
    assert notes("other") == []
    assert notes("note") == notes("first", "note") == [("User.ttcn", 3)]
