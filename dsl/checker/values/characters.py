"""Characters that Titan has and the standard, or Unicode, has not."""

import sys

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.resolution.scope import Scope, Span
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t


def numbered(scope: Scope, at: Span, numbers: tuple[int, ...]) -> c.Expression:
    """The string of the characters with these numbers."""
    if max(numbers) <= sys.maxunicode:
        return build.constant(at, "".join(map(chr, numbers)), t.UNIVERSAL)
    message = "not supported: a character beyond U+10FFFF"
    scope.require_titan(Difference.CHARACTER_BEYOND_UNICODE, at, message)
    parts = [
        build.primitive(at, t.UNIVERSAL, "titan_int2unichar", build.constant(at, each, t.INTEGER))
        for each in numbers
    ]
    return build.primitive(at, t.UNIVERSAL, "joined", *parts) if parts[1:] else parts[0]


def is_eight_bit(scope: Scope, at: Span, text: str) -> bool:
    """Whether it is a string in quotes that Titan would take as a charstring."""
    return scope.module.source.text.startswith('"', at.start) and max(text) <= "\xff"
