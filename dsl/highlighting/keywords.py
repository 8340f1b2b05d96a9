"""The grammar's words, sorted into the classes that highlighters and completion show."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

_GRAMMAR = Path(__file__).parents[1] / "grammar" / "ttcn3.tx"
_VERDICTS = frozenset({"pass", "fail", "inconc", "none", "error"})
# Rules for values and operations mention these too, but that is not how a reader knows them.
_STRUCTURAL = {"all", "any", "control", "except", "from", "map", "port", "present", "testcase"}
_STRUCTURAL |= {"to", "value"}


class Keywords(NamedTuple):
    """No word is in two classes."""

    types: frozenset[str]
    constants: frozenset[str]
    verdicts: frozenset[str]
    operators: frozenset[str]
    operations: frozenset[str]
    """What is done to ports, timers and components, and keywords that are called like functions."""
    others: frozenset[str]
    modifiers: frozenset[str]
    """Those that start with `@`."""
    unreserved: frozenset[str]
    """Keywords in their place, such as `expect`, and names elsewhere."""


@cache
def _rules() -> dict[str, str]:
    # Reading the text spares a highlighter the import of textX and the making of a parser.
    text = re.sub(r"(?m)^//.*", "", _GRAMMAR.read_text(encoding="utf-8"))
    return dict(re.findall(r"(?ms)^(\w+):(.*?)(?=^\w+:|\Z)", text))


def words_of(rule: str) -> frozenset[str]:
    """The words that a rule of the grammar spells out."""
    return frozenset(re.findall(r"'(@?[A-Za-z]\w*)'", _rules()[rule]))


@cache
def keywords() -> Keywords:
    reserved = words_of("RESERVED")
    spelled = frozenset().union(*map(words_of, _rules()))
    modifiers = frozenset(each for each in spelled if each.startswith("@"))
    unclassed = set(reserved - _STRUCTURAL)

    def take(words: frozenset[str]) -> frozenset[str]:
        taken = words.intersection(unclassed)
        unclassed.difference_update(taken)
        return taken

    # Where rules share a word, the class that is taken first has it.
    return Keywords(
        verdicts=take(_VERDICTS),
        constants=take(words_of("VALUE_WORD") - words_of("OPERATION_WORD")),
        operations=take(
            words_of("Operation") | words_of("OPERATION_WORD") | words_of("CALLED_WORD")
        ),
        types=take(words_of("TYPE_WORD") | words_of("TypeWord")),
        operators=take(words_of("OPERATOR") | words_of("Prefix")),
        others=reserved.intersection(unclassed | _STRUCTURAL),
        modifiers=modifiers,
        unreserved=spelled - reserved - modifiers,
    )
