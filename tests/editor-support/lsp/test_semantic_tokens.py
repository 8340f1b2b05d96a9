import pytest

from support.lsp_client import covered

MAIN = "suite/Main.ttcn"


def tokens(editor, name, span=None):
    """Each as its text, its kind and its modifiers."""
    legend = editor.capabilities["semanticTokensProvider"]["legend"]
    feature, more = ("range", {"range": span}) if span else ("full", {})
    data = editor.ask(f"semanticTokens/{feature}", name, **more)["data"]
    found, line, column = [], 0, 0
    for down, right, length, kind, bits in zip(*[iter(data)] * 5, strict=True):
        line, column = line + down, right + (0 if down else column)
        start, end = ({"line": line, "character": column + each} for each in (0, length))
        text = covered(editor.text(editor.uri(name)), {"start": start, "end": end})
        modifiers = (e for at, e in enumerate(legend["tokenModifiers"]) if bits >> at & 1)
        found.append(" ".join([text, legend["tokenTypes"][kind], *modifiers]))
    return found


def test_each_kind_of_name(editor):
    assert set(tokens(editor, MAIN)) >= {
        "Main namespace declaration",
        "SIP namespace defaultLibrary",
        "Shape struct",
        "m_dot variable declaration readonly",
        "centre property",
        "green enumMember",
        "f_draw function declaration",
        "p_count parameter",
        "Painter class",
        "at variable declaration",
        "wire variable",
        "f_invite function defaultLibrary",
    }
    assert set(tokens(editor, "lib/shapes.ttcn")) >= {
        "Colour enum declaration",
        "red enumMember declaration",
        "x property declaration",
        "Wire interface declaration",
    }


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_range_after_wide_characters(editor, line_end):
    editor.open(MAIN, editor.text(editor.uri(MAIN)).replace("\n", line_end))
    span = {"start": {"line": 8, "character": 0}, "end": {"line": 8, "character": 99}}
    assert tokens(editor, MAIN, span) == ["at variable", "f_move function", "at variable"]


@pytest.mark.parametrize("broken", ["nonsense, ", ", ", '"open, '])
def test_an_error_does_not_take_the_colour_from_the_names_around_it(editor, broken):
    text = f"const integer c := 1;\nfunction f(integer p) {{ log({broken}c, p, int2str(1)) }}\n"
    editor.open("a.ttcn", text + "function g() { f(c) } // f(c)\ncontrol {}")
    assert tokens(editor, "a.ttcn")[3:] == [
        "c variable readonly",
        "p parameter",
        "int2str function defaultLibrary",
        "g function declaration",
        "f function",
        "c variable readonly",
    ]


def test_a_macro_gets_no_colour_from_its_text(editor):
    text = "#define TWICE(x) x + x + c\nconst integer c := 1, d := TWICE(c);\n"
    editor.open("a.ttcnpp", text)
    assert [each.split()[0] for each in tokens(editor, "a.ttcnpp")] == ["c", "d", "c"]
