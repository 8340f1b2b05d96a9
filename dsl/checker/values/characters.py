"""Characters that Titan has and the standard, or Unicode, has not."""

import sys

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.resolution.scope import Scope, Span
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.syntax.literals import unescaped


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


def is_eight_bit(scope: Scope, at: Span) -> bool:
    """Whether it is a string in quotes, which Titan would take as a charstring of its octets."""
    return scope.module.source.text.startswith('"', at.start)


def as_octets(scope: Scope, node: s.Literal) -> c.Expression:
    """An escape gives one octet, and a character that is written out those of its UTF-8."""
    written = scope.module.source.text[node.start : node.end]
    text = unescaped(written.encode("utf-8", "surrogateescape").decode("latin-1"))
    return build.constant(node, "".join(chr(ord(each) % 256) for each in text), t.CHARSTRING)
