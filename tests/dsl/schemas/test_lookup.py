"""How an import finds its schema, and notices that it has changed."""

import subprocess
import sys

import pytest

from pyttcn.dsl.modules import schema_modules, workspace
from pyttcn.dsl.modules.workspace import Workspace
from support.schemas import schema

NOTE = '<xs:element name="note" type="xs:int"/>'
IMPORT = 'import from urn_t language "XSD" all;'


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())


def modules(folder, files, script=IMPORT, include=()):
    write(folder, {**files, "a.ttcn": script})
    found = Workspace([str(folder / "a.ttcn")], [str(folder / each) for each in include])
    assert found.diagnostics == []
    return {name: file.source.text for name, file in found.by_module.items()}


def test_the_first_folder_with_the_namespace_gives_all_its_files(tmp_path):
    files = {"x/1.xsd": schema(NOTE), "x/2.XSD": schema(NOTE.replace("note", "more"))}
    files |= {"y/1.xsd": schema(NOTE.replace("note", "hidden")), "y/bad.xsd": "<", "z.xsd": "?"}
    text = modules(tmp_path, files, include="xy")["urn_t"]
    assert ("Note" in text, "More" in text, "Hidden" in text) == (True, True, False)


@pytest.mark.parametrize(
    "location",
    ["sub/u.xsd", r"sub\u.xsd", "https://x.example/y/near.xsd", "Near.xsd", "urn:example:near"],
)
def test_a_location_is_a_local_file(tmp_path, location):
    other = schema(NOTE, "")
    files = {"t.xsd": schema(f'<xs:include schemaLocation="{location}"/>')}
    assert "Note" in modules(tmp_path, files | {"sub/u.xsd": other, "near.xsd": other})["urn_t"]


def test_a_namespace_in_the_folders_needs_no_import(tmp_path):
    body = '<xs:group name="g"><xs:all><xs:element ref="u:note"/></xs:all></xs:group>'
    body += '<xs:complexType name="c"><xs:attribute ref="xml:lang"/></xs:complexType>'
    files = {"t.xsd": schema(body, "urn:t", 'xmlns:u="urn:u"'), "u.xsd": schema(NOTE, "urn:u")}
    text = modules(tmp_path, files)["urn_t"]
    assert "urn_u.Note note" in text and "Lang lang" in text


def test_an_edit_to_any_file_that_was_read_is_noticed(tmp_path):
    main = '<xs:import namespace="urn:u" schemaLocation="sub/u.xsd"/><xs:element name="e"'
    files = {"t.xsd": schema(main + ' xmlns:u="urn:u" substitutionGroup="u:note"/>')}
    files["sub/u.xsd"] = schema(NOTE, "urn:u")
    assert "XSD.Int E" in modules(tmp_path, files)["urn_t"]
    edited = {"sub/u.xsd": schema(NOTE.replace("xs:int", "xs:ID "), "urn:u")}
    assert "XSD.ID E" in modules(tmp_path, edited)["urn_t"]
    assert "Added" in modules(tmp_path, {"new.xsd": schema(NOTE.replace("note", "added"))})["urn_t"]
    (tmp_path / "new.xsd").unlink()
    assert "Added" not in modules(tmp_path, {})["urn_t"]


def test_schemas_with_no_namespace_are_imported_together_or_alone(tmp_path):
    files = {"one.xsd": schema(NOTE, ""), "two.xsd": schema(NOTE.replace("note", "more"), "")}
    names = ("NoTargetNamespace", "NoTargetNamespace_two_xsd")
    found = modules(tmp_path, files, "".join(IMPORT.replace("urn_t", each) for each in names))
    assert [("Note" in found[e], "More" in found[e]) for e in names] == [
        (True, True),
        (False, True),
    ]


def test_a_converted_module_comes_before_its_schema(tmp_path):
    files = {"t.xsd": schema(NOTE), "urn_t.ttcn": "module urn_t { }"}
    assert modules(tmp_path, files)["urn_t"] == "module urn_t { }"


def test_a_librarys_schema_is_its_own_whatever_the_user_has(tmp_path, monkeypatch):
    folders = [*workspace.library_folders(), str(tmp_path / "lib")]
    for module in (workspace, schema_modules):
        monkeypatch.setattr(module, "library_folders", lambda: folders)
    member = '<xs:import namespace="urn:t"/><xs:element name="e" substitutionGroup="l:note"/>'
    files = {"lib/t.xsd": schema(NOTE), "lib/Lib.ttcn": f"module Lib {{ {IMPORT} }}"}
    files["u.xsd"] = schema(member, "urn:u", 'xmlns:l="urn:t"')
    found = modules(tmp_path, files, IMPORT + IMPORT.replace("urn_t", "urn_u"))
    assert "Note" in found["urn_t"] and "_group" not in found["urn_t"] + found["urn_u"]
    own = {"t.xsd": schema(NOTE.replace("int", "date"))}
    found = modules(tmp_path, own, IMPORT + "import from Lib all;")
    assert "XSD.Date" in found["urn_t"] and "XSD.Int" in found["urn_t(library)"]


@pytest.mark.parametrize(
    ("declared", "encoding"),
    [
        ("UTF-8", "utf-8-sig"),
        ("UTF-16", "utf-16"),
        ("UTF-16", "utf-16-be"),
        ("UTF-8", "utf-16"),
        ("ISO-8859-1", "latin-1"),
        ("ISO-8859-1", "utf-8-sig"),
        ("UTF-8", "latin-1"),
        ("ISO-8859-15", "iso8859-15"),
    ],
)
def test_every_encoding_reads_alike(tmp_path, declared, encoding):
    text = f'<?xml version="1.0" encoding="{declared}"?>\r\n{schema(NOTE.replace("note", "café"))}'
    assert "name as 'café'" in modules(tmp_path, {"t.xsd": text.encode(encoding)})["urn_t"]


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (
            "import from urn_t all;",
            'urn_t is an XML schema, so write: import from urn_t language "',
        ),
        (f"{IMPORT} import from urn_t all;", "urn_t is an XML schema"),
        (IMPORT.replace("_t", "_tt"), "no .xsd file has such a namespace; did you mean urn_t?"),
        (IMPORT.replace("urn_t", "Presence"), "the schemas here are urn_t"),
    ],
)
def test_a_wrong_import_says_what_is_right(ttcn, script, message):
    outcome = ttcn("check", "a.ttcn", files={"a.ttcn": script, "t.xsd": schema(NOTE)})
    assert outcome.status == 2 and message in outcome.stderr


def test_check_takes_schemas_beside_scripts(ttcn):
    uses = schema('<xs:element name="e" type="u:s"/>', "urn:t", 'xmlns:u="urn:u"')
    files = {"t.xsd": uses, "bad/b.XSD": schema("\n<x"), "a.ttcn": "const integer c := d"}
    files["in/u.xsd"] = schema('<xs:complexType name="s"/>', "urn:u")
    assert ttcn("check", "t.xsd", "-I", "in", files=files).status == 0
    assert ttcn("check", "t.xsd", "--syntax-only").status == 0
    assert ttcn("check", "bad/b.XSD", "--syntax-only").status == 2
    outcome = ttcn("check", "t.xsd", "bad/b.XSD", "gone.xsd", "a.ttcn")
    places = [each.split(":")[0] for each in outcome.stderr.split("\n") if ": error: " in each]
    assert outcome.status == 2 and sorted(places) == ["a.ttcn", "bad/b.XSD", "gone.xsd", "t.xsd"]


@pytest.mark.parametrize("arguments", ["run t.xsd", "list t.xsd", "run t.xml"])
def test_a_schema_is_not_read_as_a_script(ttcn, arguments):
    outcome = ttcn(*arguments.split(), files=dict.fromkeys(["t.xsd", "t.xml"], schema(NOTE)))
    assert outcome.status == 2
    assert "is an XML schema, not TTCN-3" in outcome.stderr and "ttcn convert" in outcome.stderr


WARM_RUN = """
import sys
from pyttcn.interpreter.frontends.cli.main import execute
sys.addaudithook(lambda event, args: event == "open" and ".xsd" in str(args[0]) and print("READ"))
assert execute(["run", "-q", sys.argv[1]]) == 0
print(*sorted(each for each in sys.modules if "schemas" in each or "xml" in each))
"""


def test_a_warm_run_reads_no_schema_and_one_with_none_pays_nothing(ttcn):
    test = "type component C {} testcase tc() runs on C { setverdict(pass) }"
    files = {"a.ttcn": IMPORT + test, "b.ttcn": test, "t.xsd": schema(NOTE)}
    loaded = {}
    for name in ("a.ttcn", "b.ttcn"):
        assert ttcn("run", name, files=files if not loaded else {}).status == 0
        command = [sys.executable, "-c", WARM_RUN, name]
        done = subprocess.run(command, cwd=ttcn.folder, capture_output=True, text=True, check=True)
        assert "READ" not in done.stdout
        loaded[name] = done.stdout.split("\n")[-2].replace("pyttcn.dsl.", "")
    assert loaded == {"a.ttcn": "schemas schemas.lookup schemas.source", "b.ttcn": ""}
