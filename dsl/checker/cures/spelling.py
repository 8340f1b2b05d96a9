"""Finds the label or the field that was meant, where the type says what there is to choose from."""

import re
from collections.abc import Iterable, Iterator

from pyttcn.dsl.checker.resolution.scope import Scope, Span
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.fixes import Cure, Fix, replacing
from pyttcn.dsl.text.suggestions import closest

_AFFIX = re.compile(r"^[eE]_|_[eE]$|(?<=[a-z])Field$|_field$")
"""What is added to a word to mark a label, or to get round a keyword."""
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+")
_HYPHENATED = re.compile(r"\w+(?:-[A-Za-z]\w*)+")
_DEEPEST_FIELD = 4
_MOST_CHOICES = 3


def plain(name: str) -> str:
    """What is left of a name without its affix, letter case and punctuation."""
    return re.sub(r"[\W_]", "", _AFFIX.sub("", name)).lower()


def _with_word(text: str, names: Iterable[str]) -> list[str]:
    return [each for each in names if plain(text) in map(str.lower, _WORD.findall(each))]


def _near(text: str, names: Iterable[str], cutoff: float = 0.7) -> list[str]:
    by_plain = {plain(each): each for each in names}
    found = closest(plain(text), by_plain, cutoff)
    return [by_plain[found]] if found else []


def did_you_mean(at: Span, choices: list[str]) -> Cure | None:
    if not choices:
        return None
    fixes = tuple(replacing(at.start, at.end, each) for each in choices)
    return Cure(f"did you mean {' or '.join(choices)}?", fixes)


def same_labels(text: str, of: t.Type) -> list[str]:
    return [each for each in of.shape.labels if plain(each) == plain(text)][:_MOST_CHOICES]


def similar_labels(text: str, of: t.Type) -> list[str]:
    labels = of.shape.labels
    found = same_labels(text, of) or _with_word(text, labels) or _near(text, labels)
    return found[:_MOST_CHOICES]


def all_labels(of: t.Type) -> Cure:
    labels = list(of.shape.labels)
    return Cure(f"the labels of {of} are {', '.join(labels[:6])}{', ...' * (len(labels) > 6)}")


def field(scope: Scope, of: t.Type, name: s.Name, base: Span | None) -> Cure | None:
    """For a field that the type lacks. `base` is what it was selected from."""
    # A header's own name, such as Call-ID, is read as a subtraction.
    if whole := _HYPHENATED.match(scope.module.source.text, name.start):
        longer = s.Name(name.start, whole.end(), whole[0])
        if cure := _field(scope, of, longer, base, cutoff=0.8):
            return cure
    return _field(scope, of, name, base, cutoff=0.7)


def _field(scope: Scope, of: t.Type, name: s.Name, base: Span | None, cutoff: float) -> Cure | None:
    wanted = plain(name.text)
    # For `body`, a field messageBody is likelier than a field body that lies far down.
    by_word = _with_word(name.text, of.fields) or _with_word(wanted.removesuffix("s"), of.fields)
    for level in _levels(of, 2 if by_word else _DEEPEST_FIELD, enters_lists=base is not None):
        paths = [path for path in level if plain(path.rpartition(".")[2]) == wanted]
        if paths := paths[:_MOST_CHOICES]:
            fixes: tuple[Fix, ...] = tuple(replacing(name.start, name.end, e) for e in paths)
            if "." not in paths[0]:
                return Cure(f"did you mean {' or '.join(paths)}?", fixes)
            prefix = f"{scope.text(base)}." if base else ""
            return Cure(f"it is in {' or '.join(prefix + each for each in paths)}", fixes)
    found = _near(name.text, of.fields, cutoff) or by_word
    if not found:
        inner = [path for level in _levels(of, 2) for path in level]
        by_last = {path.rpartition(".")[2]: path for path in reversed(inner)}
        found = [by_last[each] for each in _near(name.text, by_last, 0.8)]
    return did_you_mean(name, found[:_MOST_CHOICES])


def _levels(of: t.Type, depth: int, *, enters_lists: bool = False) -> Iterator[list[str]]:
    """The paths of the type's fields, then those of their fields, and so on."""
    holders, seen = [("", of)], {of.shape}
    for _ in range(depth):
        level = [(at + name, e.type) for at, its in holders for name, e in its.fields.items()]
        yield [path for path, _ in level]
        if enters_lists:
            level = [(f"{at}[0]", e.element) if e.kind in t.LISTS else (at, e) for at, e in level]
        holders = [(f"{path}.", its) for path, its in level if its.shape not in seen][:500]
        seen.update(its.shape for _, its in holders)
