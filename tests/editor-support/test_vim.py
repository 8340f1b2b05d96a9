"""These need Vim and Neovim, which they set up with the lines in docs/how-to/editors.md."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.peer

ROOT = Path(__file__).parents[2]
SAMPLE = Path(__file__).with_name("Sample.ttcn").read_text()
COMMANDS = {"vim": ["vim", "-N", "-es"], "nvim": ["nvim", "--headless"]}


def from_the_manual(language):
    manual = (ROOT / "docs/how-to/editors.md").read_text()
    return re.search(rf"(?s)```{language}\n(.*?)```", manual)[1].replace(
        "/path/to/pyttcn", str(ROOT)
    )


def run(editor, folder, name, text, script, setup=""):
    """Open the text in the editor, run the script, and return its `g:result`."""
    (folder / name).write_text(text)
    (folder / "vimrc").write_text(from_the_manual("vim") + setup)
    (folder / "script.vim").write_text(f"{script}\ncall writefile([json_encode(g:result)], 'out')")
    homes = dict.fromkeys(
        ("HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"), str(folder)
    )
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    options = ["-n", "-i", "NONE", "-u", "vimrc", "-S", "script.vim", "-c", "qall!", name]
    subprocess.run(
        [*COMMANDS[editor], *options],
        cwd=folder,
        env={**os.environ, **homes, "PATH": path},
        stdin=subprocess.DEVNULL,
        timeout=300,
    )
    return json.loads((folder / "out").read_text())


def groups(editor, folder, text, pieces):
    places = [text[: text.index(each)].split("\n") for each in pieces]
    asked = [[len(before), len(before[-1]) + 1] for before in places]
    script = f"let result = map({asked}, 'synIDattr(synID(v:val[0], v:val[1], 1), \"name\")')"
    return dict(zip(pieces, run(editor, folder, "a.ttcn3", text, script), strict=True))


@pytest.mark.parametrize("editor", COMMANDS)
def test_the_syntax_groups_of_a_sample(editor, tmp_path):
    expected = {
        "module": "ttcnKeyword",
        "comment {": "ttcnComment",
        "integer": "ttcnType",
        "timer1": "",
        "'AB'O": "ttcnBinary",
        "a note": "ttcnComment",
        'if""': "ttcnString",
        "// {": "ttcnString",
        "f_notify": "ttcnRoutine",
        "@lazy": "ttcnModifier",
        "within": "",
        "1.5": "ttcnNumber",
        "expect": "ttcnKeyword",
        "during": "ttcnKeyword",
        "receive": "ttcnOperation",
        "pass": "ttcnVerdict",
        "not true": "ttcnOperator",
        "true": "ttcnConstant",
        "__LINE__": "ttcnMacro",
        "display": "ttcnKeyword",
    }
    assert groups(editor, tmp_path, SAMPLE, expected) == expected


def test_an_open_string_ends_at_the_next_routine(tmp_path):
    text = 'const charstring c := "\\";\nfunction f() { log("open) }\ntestcase tc() {}\n'
    found = groups("vim", tmp_path, text, [";", "open", "testcase"])
    assert list(found.values()) == ["", "ttcnString", "ttcnKeyword"]


@pytest.mark.parametrize("editor", COMMANDS)
def test_indenting_restores_the_sample(editor, tmp_path):
    flat = re.sub(r"(?m)^ +(?! |comment)", "", SAMPLE)
    script = "set shiftwidth=2 expandtab\nnormal gg=G\nlet result = getline(1, '$')"
    assert run(editor, tmp_path, "a.ttcnpp", flat, script) == SAMPLE.splitlines()


@pytest.mark.parametrize("editor", COMMANDS)
def test_make_fills_the_quickfix_list(editor, tmp_path):
    text = "const integer a := 1;\nconst boolean b := a; // x.ttcn:9:9: error: not this\n"
    script = "silent make\nlet result = map(getqflist(), '[bufname(v:val.bufnr), v:val]')"
    ((name, error),) = run(editor, tmp_path, "my $suite's.ttcn", text, script)
    assert (name, error["lnum"], error["col"], error["type"]) == ("my $suite's.ttcn", 2, 20, "e")
    assert "boolean" in error["text"]


def test_neovim_attaches_and_gets_a_diagnostic(tmp_path):
    setup = f"lua << END\n{from_the_manual('lua')}END\n"
    script = """call setline(2, '/* 😀 */ const boolean b := a;')
lua vim.wait(180000, function() return #vim.diagnostic.get(0) > 0 end)
let result = luaeval('vim.diagnostic.get(0)')"""
    (error,) = run("nvim", tmp_path, "a.ttcn", "const integer a := 1;\n", script, setup)
    assert (error["lnum"], error["col"], error["source"]) == (1, 30, "ttcn")
    assert "boolean" in error["message"]
