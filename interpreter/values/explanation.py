"""Why a value does not match a template. It is worked out only when someone asks."""

from typing import Any

from pyttcn.interpreter.values.matcher import OMIT, OTHERS, Difference, Matcher
from pyttcn.interpreter.values.matching import matches, span_of
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.types import Type

_LONGEST_SHOWN = 300


def differences(value: Any, template: Any, of: Type) -> list[Difference]:
    """The innermost places that differ. There is none exactly when the value matches."""
    if matches(value, template, of):
        return []
    if value is OMIT:
        return [Difference((), show(template, of), None)]
    inner = [] if value is None else _inside(value, template, of)
    return inner or [Difference((), show(template, of), show(value, of))]


def _inside(value: Any, template: Any, of: Type) -> list[Difference]:
    if isinstance(template, Matcher):
        return template.differences(value, of)
    return [
        each._replace(path=(step, *each.path))
        for step, part, wanted, its in parts_of(value, template, of)
        for each in differences(part, wanted, its)
    ]


def parts_of(value: Any, template: Any, of: Type) -> list[tuple[str | int, Any, Any, Type]]:
    """The fields or elements that can be compared one to one, each with its template and type."""
    parts: list[tuple[str | int, Any, Any, Type]] = []
    if template.__class__ is dict:
        if of.kind in ("union", "anytype") and value.keys() != template.keys():
            return []
        parts = [
            (name, value.get(name, OMIT), template.get(name, OMIT), its)
            for name, its in of.fields.items()
            if name in template or (name in value and OTHERS not in template)
        ]
    elif template.__class__ is list and len(value) == len(template):
        if any(map(span_of, template)) or (of.kind == "set of" and len(value) > 1):
            return []
        pairs = enumerate(zip(value, template, strict=True), of.first_index)
        parts = [(index, part, wanted, of.element) for index, (part, wanted) in pairs]
    return parts


def path_text(path: tuple[str | int, ...]) -> str:
    return "".join(f".{step}" if isinstance(step, str) else f"[{step}]" for step in path).lstrip(
        "."
    )


def in_words(difference: Difference) -> str:
    where = f"{path_text(difference.path)}: " if difference.path else ""
    found = "it is absent" if difference.found is None else f"got {shortened(difference.found)}"
    return f"{where}expected {shortened(difference.expected)}, but {found}"


def shortened(text: str, longest: int = _LONGEST_SHOWN) -> str:
    return text if len(text) <= longest else f"{text[: longest - 40]} ... {text[-35:]}"
