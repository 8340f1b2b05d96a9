"""Whatever the blanks are, formatting keeps all else, and a second time it changes nothing."""

import re
from pathlib import Path
from random import Random

import pytest

from pyttcn.dsl.editing.formatting.text import format_source
from pyttcn.dsl.modules.workspace import files_under
from pyttcn.dsl.parser.parsing import parse
from pyttcn.dsl.parser.tokens import tokenize
from pyttcn.dsl.text.reading import read_text
from pyttcn.dsl.text.source import Source

ROOT = Path(__file__).parents[4]
SUITE = ROOT.parent / "shared" / "etsi-conformance"
SAMPLES = sorted([*ROOT.glob("tests/dsl/parser/dialect/*.ttcn"), *ROOT.glob("stdlib/sms/*.ttcn")])
BLANKS = [" ", " ", " ", "  ", "\t", "     ", "\n", "\n\t", " \n\n    "]
COMMENTS = [" /* a */", " // b \n", "\n // c\n", " /* d\n\t e */ ", "\n/*\n * f\n */\n"]


def content(text):
    """Each token, and the words of the comments before it, by line."""
    escapes = parse(Source("m.ttcn", text)).backslash_escapes
    _, texts, starts, ends = tokenize(text, backslash_escapes=escapes)
    gaps = [text[end:start] for end, start in zip([0, *ends], starts, strict=False)]
    gaps[-1] = gaps[-1].rstrip()
    return texts, [[re.sub(r"\s", "", line) for line in gap.split("\n")] for gap in gaps]


def check(text):
    result = format_source(Source("m.ttcn", text)).text
    assert content(result) == content(text)
    assert format_source(Source("m.ttcn", result)).text == result
    return result


@pytest.mark.parametrize("seed", [0, *(pytest.param(e, marks=pytest.mark.slow) for e in (1, 2, 3))])
@pytest.mark.parametrize("path", SAMPLES, ids=lambda each: each.name)
def test_any_blanks_and_comments_between_the_tokens(path, seed):
    random = Random(seed)
    for gaps in (BLANKS, BLANKS * 3 + COMMENTS):
        check("".join(each + random.choice(gaps) for each in tokenize(path.read_text()).texts))


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/first_call/*.ttcn")))
def test_our_layout_comes_back_from_any_indentation(path):
    text, random = path.read_text(), Random(1)
    spoilt = re.sub(r"(?m)^ *", lambda _: random.choice(["", " ", "\t", "   "]), text)
    assert check(spoilt.replace("\n", " \n")) == text


@pytest.mark.shared
def test_every_file_of_the_conformance_suite_that_parses():
    texts = [read_text(each) for each in files_under(str(SUITE))]
    valid = [each for each in texts if not parse(Source("m.ttcn", each)).diagnostics]
    assert len(valid) > 1000
    for each in valid:
        check(each)
