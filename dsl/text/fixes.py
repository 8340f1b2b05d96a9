"""What an error tells its reader to do, and the edits that do it."""

from typing import NamedTuple


class Replacement(NamedTuple):
    """Of the text between two offsets."""

    start: int
    end: int
    text: str


class Fix(NamedTuple):
    title: str
    edits: tuple[Replacement, ...]
    """In the order of the text. They do not overlap."""


class Cure(NamedTuple):
    words: str
    """What follows the error's message."""
    fixes: tuple[Fix, ...] = ()
    """To choose from, the likeliest first."""


def replacing(start: int, end: int, text: str) -> Fix:
    return Fix(f"Change to {text.strip()}", (Replacement(start, end, text),))


def declaring(at: int) -> Cure:
    return Cure("put 'var' before it", (Fix("Add var", (Replacement(at, at, "var "),)),))


def stepping(start: int, end: int, target: str, sign: str) -> Cure:
    """For `i++` and its like."""
    assignment = f"{target} := {target} {sign} 1"
    return Cure(f"write {assignment}", (replacing(start, end, assignment),))
