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


SUITE = """import from Shapes all;
function f_draw() {
  var Point v_at := f_origin(1);
    v_at.across := 2
}
const Colour c_ink := red;
"""
SHAPES = """module Shapes {
  type record Point { integer across }
  // Where it all starts.
  function f_origin(integer p_offset) return Point { return { p_offset } }
}
"""
KEYS = """
local seen = {}
local function wait(condition) assert(vim.wait(120000, condition), vim.inspect(seen)) end
local function line(number) return vim.fn.getline(number) end
local function press(row, word, keys)
  vim.cmd("cclose | lclose | buffer a.ttcn")
  vim.fn.cursor(row, line(row):find(word, 1, true))
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "x", false)
end
local function listed(row, word, keys)
  vim.cmd("cclose | lclose")
  vim.fn.setqflist({})
  vim.fn.setloclist(0, {})
  local window = vim.fn.win_getid()
  local function items() return vim.list_extend(vim.fn.getqflist(), vim.fn.getloclist(window)) end
  press(row, word, keys)
  wait(function() return #items() > 0 end)
  return vim.tbl_map(function(e) return { vim.fn.bufname(e.bufnr), e.lnum } end, items())
end
local function floated(row, word, keys)
  press(row, word, keys)
  local function float()
    for _, each in ipairs(vim.api.nvim_list_wins()) do
      if vim.api.nvim_win_get_config(each).relative ~= "" then return each end
    end
  end
  wait(function() return float() ~= nil end)
  local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(float()), 0, -1, false)
  vim.api.nvim_win_close(float(), true)
  return table.concat(lines, " ")
end
vim.ui.select = function(items, _, choose) choose(items[1]) end
vim.ui.input = function(_, confirm) confirm("v_here") end

wait(function() return #vim.diagnostic.get(0) > 0 end)
seen.error = floated(6, "Colour", "gre")
seen.hover = floated(3, "f_origin", "K")
seen.references = listed(3, "f_origin", "grr")
seen.callers = listed(3, "f_origin", "grc")
seen.outline = listed(3, "f_origin", "gO")
press(3, "f_origin", "gd")
wait(function() return vim.fn.expand("%:t") == "Shapes.ttcn" end)
seen.definition = vim.fn.line(".")
press(3, "v_at", "grh")
local function marks()
  local spaces = vim.api.nvim_get_namespaces()
  local space = spaces["vim_lsp_references"] or spaces["nvim.lsp.references"]
  return space and #vim.api.nvim_buf_get_extmarks(0, space, 0, -1, {}) or 0
end
wait(function() return marks() > 0 end)
seen.marks = marks()
press(3, "v_at", "grn")
wait(function() return line(4):find("v_here") ~= nil end)
press(3, "var", "grf")
wait(function() return line(4):find("^  v") ~= nil end)
press(6, "Colour", "gra")
wait(function() return line(1):find("Colours") ~= nil end)

-- The menu needs Insert mode, so a timer leaves that once the menu has come.
local timer = vim.loop.new_timer()
timer:start(50, 50, vim.schedule_wrap(function()
  if line(6):find("across") and timer:is_active() then
    timer:stop()
    vim.api.nvim_input("<Esc>")
  end
end))
vim.fn.cursor(5, 1)
local typed = vim.api.nvim_replace_termcodes("ov_here.ac<C-x><C-o>", true, false, true)
vim.api.nvim_feedkeys(typed, "x!", false)
seen.text = vim.fn.getline(1, "$")
vim.g.result = seen
"""


def test_neovims_keys_and_completion(tmp_path):
    (tmp_path / "Shapes.ttcn").write_text(SHAPES)
    (tmp_path / "Colours.ttcn").write_text("type enumerated Colour { red }\n")
    (tmp_path / "keys.lua").write_text(KEYS)
    setup = f"set hidden\nlua << END\n{from_the_manual('lua')}END\n"
    seen = run("nvim", tmp_path, "a.ttcn", SUITE, "luafile keys.lua", setup)
    assert "Colour is not defined" in seen["error"]
    assert "Where it all starts." in seen["hover"]
    assert seen["references"] == [["Shapes.ttcn", 4], ["a.ttcn", 3]]
    assert seen["callers"] == [["a.ttcn", 3]]
    assert seen["outline"] == [["a.ttcn", 2], ["a.ttcn", 6]]
    assert (seen["definition"], seen["marks"]) == (4, 2)
    assert [each.strip() for each in seen["text"][:6]] == [
        "import from Colours all;",
        "import from Shapes all;",
        "function f_draw() {",
        "var Point v_here := f_origin(1);",
        "v_here.across := 2",
        "v_here.across",
    ]
