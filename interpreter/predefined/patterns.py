"""What the references inside a character pattern stand for (B.1.5.2 and B.1.5.4)."""

from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.values import mechanisms as m
from pyttcn.interpreter.values.matcher import ANY, Matcher
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.types import BUILT_IN, Type
from pyttcn.interpreter.values.unbound import bound

_LAST = {"charstring": "\x7f", "universal charstring": "\U0010ffff"}


def pattern_source(template: Any) -> str:
    if isinstance(template, m.Pattern):
        return template.text
    if template is ANY:
        return "*"
    if isinstance(bound(template), Matcher):
        shown = show(template, BUILT_IN["universal charstring"])
        raise RunError(f"a pattern can take in a string or another pattern, but not {shown}")
    return str(template)


def character_class(source: Any, of: Type) -> str:
    """For `\\N{source}`, where the source is a type, a template or one character."""
    from pyttcn.dsl.patterns import character_set

    if not isinstance(source, Type):
        return character_set(_ranges(bound(source), of))
    listed = [each for each in source.constraints if not isinstance(each, m.Length)]
    return character_set(_ranges(listed[0], of) if listed else [("\0", _LAST[of.kind])])


def _ranges(template: Any, of: Type) -> list[tuple[str, str]]:
    if isinstance(template, m.ValueList):
        return [each for item in template.items for each in _ranges(item, of)]
    if isinstance(template, m.Range):
        low, high = (
            ord(template.low) + template.low_excluded,
            ord(template.high) - template.high_excluded,
        )
        return [(chr(low), chr(high))]
    if template.__class__ is str and len(template) == 1:
        return [(template, template)]
    raise RunError(f"\\N needs single characters or ranges of them, not {show(template, of)}")
