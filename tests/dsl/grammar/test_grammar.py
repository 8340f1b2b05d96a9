"""The compiled parser reads a text exactly as textX itself does."""

from pathlib import Path

import pytest
from textx import TextXSyntaxError

from pyttcn.dsl.grammar import loading
from pyttcn.dsl.parser.tokens import END, tokenize

ROOT = Path(__file__).parents[3]
SAMPLES = [
    ROOT / "benchmarks/Workloads.ttcn",
    *sorted(ROOT.glob("examples/first_call/*.ttcn")),
    *sorted(ROOT.glob("tests/dsl/parser/dialect/*.ttcn")),
]


@pytest.fixture(scope="module")
def metamodel():
    return loading.metamodel()


class PlainBuilder:
    def __getattr__(self, rule):
        return lambda start, end, **attributes: (rule, attributes)


def by_compiled_parser(text):
    tokens = tokenize(text)
    rules = loading.compiled()["rules"](*tokens, PlainBuilder(), lambda *_: False, lambda _, r: r)
    found = rules["SourceFile"](0)
    return found[0] if found and tokens.kinds[found[1]] == END else None


def plain(model):
    if isinstance(model, list):
        return [plain(each) for each in model]
    if hasattr(model, "_tx_attrs"):
        return type(model).__name__, {each: plain(getattr(model, each)) for each in model._tx_attrs}
    return model


@pytest.mark.parametrize("path", SAMPLES, ids=lambda each: each.name)
def test_both_build_the_same_model(metamodel, path):
    text = path.read_text()
    assert by_compiled_parser(text) == plain(metamodel.model_from_str(text))


@pytest.mark.parametrize(
    "text",
    [
        "const integer := 1",
        "const integer timer := 1",
        "type record R { integer a, }",
        "function f() { if (true) stop }",
        "function f() { alt { [] } }",
        "template integer m_a := (1 .. )",
        "module M { } const integer c_a := 1",
    ],
)
def test_both_refuse_the_same_texts(metamodel, text):
    assert by_compiled_parser(text) is None
    with pytest.raises(TextXSyntaxError):
        metamodel.model_from_str(text)
