"""These need Node.js, npm and make. They install the extension's npm packages themselves."""

import json
import subprocess
import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.peer

HERE = Path(__file__).parent
SAMPLE = (HERE / "Sample.ttcn").read_text()


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("vscode")
    command = ["make", "vsix", f"VSIX_BUILD={folder}"]
    subprocess.run(command, cwd=HERE.parents[1], check=True, timeout=900)
    return folder


def node(script, folder, text):
    command = ["node", HERE / script]
    printed = subprocess.check_output(command, cwd=folder, input=text, text=True, timeout=300)
    return json.loads(printed)


def scopes(folder, text, pieces):
    """The scope at the start of each piece of the text."""
    lines, found = node("scopes.js", folder, text), {}
    for piece in pieces:
        before = text[: text.index(piece)].split("\n")
        begun = [scope for start, scope in lines[len(before) - 1] if start <= len(before[-1])]
        found[piece] = begun[-1].removesuffix(".ttcn3")
    return found


def test_the_scopes_of_a_sample(built):
    expected = {
        "module": "keyword.control",
        "Sample": "entity.name.namespace",
        "comment {": "comment.block",
        "integer": "storage.type",
        "timer1": "source",
        "'AB'O": "string.quoted.single",
        "a note": "comment.line.double-slash",
        'if""': "string.quoted.double",
        '\\"': "constant.character.escape",
        "// {": "string.quoted.double",
        "f_notify": "entity.name.function",
        "@lazy": "storage.modifier",
        "within": "source",
        "1.5": "constant.numeric",
        "expect": "keyword.control",
        "during": "keyword.control",
        "receive": "support.function",
        "?": "keyword.operator",
        "pass": "constant.language.verdict",
        "not true": "keyword.operator.word",
        "true": "constant.language",
        "__LINE__": "constant.other.macro",
    }
    assert scopes(built, SAMPLE, expected) == expected


def test_an_open_string_ends_at_the_next_routine(built):
    text = 'const charstring c := "\\";\nfunction f() { log("open) }\ntestcase tc() {}\n'
    assert list(scopes(built, text, [";", "open", "testcase"]).values()) == [
        *("source", "string.quoted.double", "keyword.control")
    ]


def test_the_package_starts_the_server_and_passes_words_as_they_are(built, tmp_path):
    zipfile.ZipFile(built / "pyttcn.vsix").extractall(tmp_path)
    extension = tmp_path / "extension"
    given = json.loads((extension / "package.json").read_text())["contributes"]
    named = [given["languages"][0]["configuration"], given["snippets"][0]["path"]]
    for path in [*named, given["grammars"][0]["path"]]:
        assert json.loads((extension / path).read_text())
    odd = Path("/my suites/$(date); 'a\".ttcn")
    calls = [
        ["ttcn.run", odd.as_uri(), "M.tc", ["/my lib"]],
        ["ttcn.debug", odd.as_uri(), "M.tc", []],
        ["ttcn.run", Path("/${command:x}.ttcn").as_uri(), "M.tc", []],
    ]
    *started, refused = node("commands.js", extension, json.dumps(calls))
    assert started == [
        ["/my tools/ttcn", "lsp"],
        ["/my tools/ttcn", "run", str(odd), "-k", "M.tc", "-I", "/my lib"],
        ["/my tools/ttcn", "repl", str(odd), "--debug", "M.tc"],
    ]
    assert refused.startswith("Cannot run M.tc")
