"""A line is a pattern and the others are subjects. Both ways of matching give the same groups."""

import ast
from collections.abc import Iterable
from pathlib import Path

from pyttcn.dsl.patterns import PatternError, compile_pattern, references
from pyttcn.dsl.patterns.backtracking import Backtracker
from pyttcn.dsl.patterns.simplification import simplified
from pyttcn.dsl.patterns.syntax import parse

_SAMPLES = Path(__file__).parents[1] / "dsl/patterns/test_patterns.py"
WORDS = [each.encode() for each in r"#(1,) #(0,1) #(2,30) #() (a|aa) (*) [^a] \b \q{U17F}".split()]


def seeds() -> Iterable[bytes]:
    for node in ast.walk(ast.parse(_SAMPLES.read_text())):
        if isinstance(node, ast.Tuple | ast.List):
            texts = [e.value for e in ast.walk(node) if isinstance(e, ast.Constant)]
            yield "\n".join(each for each in texts if isinstance(each, str))[:200].encode()


def check(data: bytes) -> None:
    text, *subjects = data.decode(errors="replace").split("\n")[:6]
    for each in reversed(references(text)):
        text = f"{text[: each.start]}a*{text[each.end :]}"
    nocase = len(data) % 2 == 0
    try:
        compiled = compile_pattern(text, nocase)
    except PatternError as error:
        assert str(error)
        return
    own = Backtracker(simplified(parse(text)), nocase, most_steps=20_000)
    # The long subjects are those on which a wrong estimate of the cost would hang.
    for subject in [*subjects, *(each[:4] * 60 + "!" for each in subjects[:2])]:
        try:
            expected = own.fullmatch(subject)
        except PatternError:
            if hasattr(compiled, "is_quick") and not compiled.is_quick(subject):
                continue
            compiled.fullmatch(subject)
            continue
        found = compiled.fullmatch(subject)
        groups = found and [found[each] or "" for each in range(compiled.groups + 1)]
        assert groups == expected, (text, subject, nocase)
