"""Takes the secrets that are written out in a script out of a failure's reason and quoted lines."""

from functools import lru_cache

from pyttcn.dsl.text.source import Place
from pyttcn.interpreter.events import Judgement
from pyttcn.interpreter.masking.quoting import Literals, Text
from pyttcn.interpreter.masking.remembered import secrets_in
from pyttcn.interpreter.masking.signatures import Signatures
from pyttcn.interpreter.masking.values import MASK
from pyttcn.interpreter.runtime.program import Program
from pyttcn.interpreter.runtime.stack import is_library

_Texts = tuple[str, ...]


def masked_judgement(judgement: Judgement, program: Program) -> Judgement:
    mask = literals_of(program).text
    return judgement._replace(
        reason=mask(judgement.reason), details=tuple(map(mask, judgement.details))
    )


def literals_of(program: Program) -> Literals:
    own = tuple(each.text for path, each in program.sources.items() if not is_library(path))
    return _literals(own, _texts(program))


def masked_beginning(line: str, place: Place, program: Program) -> str:
    """`line` is the whole or the beginning of what `Program.line_at` has given for the place."""
    text = _scanned(program.sources[place.path].text, _texts(program))
    for first, last in reversed(text.columns(place.line)):
        if first < len(line):
            line = line[:first] + MASK + line[last:]
    return literals_of(program).text(line)


def _texts(program: Program) -> _Texts:
    return tuple(each.text for each in program.sources.values())


# These are kept by text, since a harness may load and fail one suite thousands of times.


@lru_cache(4)
def _literals(own: _Texts, texts: _Texts) -> Literals:
    return Literals({value for each in own for value in _scanned(each, texts).values})


@lru_cache(256)
def _scanned(text: str, texts: _Texts) -> Text:
    return Text(text, secrets_in(text, _signatures(texts)))


@lru_cache(4)
def _signatures(texts: _Texts) -> Signatures:
    return Signatures(texts)
