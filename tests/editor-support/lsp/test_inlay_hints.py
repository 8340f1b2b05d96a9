import pytest

from support.lsp_client import offset

HEADING = """import from Shapes all;
template Point m_at(integer p_x, template integer p_y := *) := { p_x, p_y }
function f_two(integer p_first := 1, integer p_second := 2) runs on Painter {}
altstep a_wait(float p_seconds) runs on Painter { [] t_dry.timeout {} }
testcase tc(Painter p_other, Point v_from) runs on Painter {
"""


def with_hints(editor, name, first=0, last=99):
    span = {"start": {"line": first, "character": 0}, "end": {"line": last, "character": 0}}
    text = shown = editor.text(editor.uri(name))
    for hint in reversed(editor.ask("inlayHint", name, range=span)):
        at = offset(text, hint["position"])
        shown = f"{shown[:at]}<{hint['label'].removesuffix(' :=')}>{shown[at:]}"
    return shown


@pytest.mark.parametrize(
    "expected",
    [
        "f_two(<p_first>1, <p_second>2)",
        "f_two(<p_first>1, p_second := 2)",
        "f_two(<p_first>-, <p_second>2)",
        'log("é😀", Shapes.f_move(<p_from>f_move(v_from), <p_by>3))',
        "log(m_at(v_from.x, <p_y>?), int2str(1))",
        "p_other.start(f_two(<p_first>1)); activate(a_wait(<p_seconds>1.0))",
        "alt { [] a_wait(<p_seconds>1.0) }",
        "f_two(<p_first>nonsense, <p_second>2, 3); f_unknown(1)",
        "log(nonsense, f_two(<p_first>1))",
    ],
)
def test_arguments_by_position_get_their_parameters_name(editor, expected):
    plain = "".join(each.partition(">")[2] or each for each in expected.split("<"))
    editor.open("a.ttcn", f"{HEADING}{plain}\n}}".replace("\n", "\r\n"))
    assert with_hints(editor, "a.ttcn").split("\r\n")[5] == expected


def test_only_the_range_gets_hints(editor):
    editor.open("a.ttcn", HEADING + "f_two(1);\nf_two(2);\nf_two(3) }")
    assert with_hints(editor, "a.ttcn", 6, 7).endswith("f_two(1);\nf_two(<p_first>2);\nf_two(3) }")


def test_a_call_in_a_macro_gets_none(editor):
    editor.open("a.ttcnpp", f"#define CALL f_two(1)\n{HEADING}CALL; f_two(2) }}")
    assert with_hints(editor, "a.ttcnpp").endswith("\nCALL; f_two(<p_first>2) }")
