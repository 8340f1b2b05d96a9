"""The predefined functions on strings, lists and records (annex C.2 and C.4)."""

from math import inf
from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.values import mechanisms as m
from pyttcn.interpreter.values.matcher import OMIT, Matcher
from pyttcn.interpreter.values.matching import has_no_mechanism, matches_omit, span_of, total_span
from pyttcn.interpreter.values.parts import is_bound, template_field
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.specific import value_of
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import bound

_SIMPLE = frozenset({int, str, bytes, bool, float})


def bound_length(items: list[Any], of: Type) -> int:
    """C.2.1: up to the last element that is at least partly bound."""
    length = len(items)
    if length and type(last := items[-1]) is dict:
        for each in last.values():
            if type(each) in _SIMPLE:
                return length
    while length and not is_bound(items[length - 1], of.element):
        length -= 1
    return length


def template_length(template: Any, of: Type) -> int:
    least, most = _lengths(bound(template), of)
    if least != most:
        raise RunError(f"{show(template, of)} does not have one length")
    return least


def _lengths(template: Any, of: Type) -> tuple[int, float]:
    if template.__class__ is list:
        return total_span(template[: bound_length(template, of)])
    if not isinstance(template, Matcher):
        return len(template), len(template)
    if isinstance(template, m.Length):
        least, most = _lengths(template.template, of)
        return max(least, template.least), min(most, template.most)
    if template is OMIT or isinstance(template, m.IfPresent):
        raise RunError(f"{show(template, of)} has no length")
    if isinstance(template, m.ValueList):
        spans = [_lengths(each, of) for each in template.items]
        return min(each[0] for each in spans), max(each[1] for each in spans)
    if isinstance(template, m.BinaryPattern):
        count = len(template.elements) - template.elements.count("*")
        return count, inf if "*" in template.elements else count
    if isinstance(template, m.Pattern):
        return template.lengths()
    if isinstance(template, m.Superset | m.Subset):
        count = len(template.items)
        return (
            (count, inf) if isinstance(template, m.Superset) else (0, total_span(template.items)[1])
        )
    return (of.size, of.size) if of.size is not None else (0, inf)


def present_fields(template: Any, of: Type) -> int:
    """sizeof (C.2.2)."""
    if isinstance(template, m.ValueList):
        counts = {present_fields(each, of) for each in template.items}
        if len(counts) == 1:
            return counts.pop()
    fields = [template_field(template, name, of) for name in of.fields]
    for name, each in zip(of.fields, fields, strict=True):
        if name in of.optional and each is not OMIT and matches_omit(each):
            raise RunError(f"sizeof cannot tell whether the field {name} is present")
    return sum(bound(each) is not OMIT for each in fields)


def _check_slice(function: str, index: int, count: int, length: int) -> None:
    if index < 0 or count < 0:
        raise RunError(f"{function} needs an index and a count from 0 up, not {index} and {count}")
    if index + count > length:
        raise RunError(f"{function} of {count} from index {index} passes the length, {length}")


def substr(sequence: Any, index: int, count: int, of: Type) -> Any:
    is_string = type(sequence) is str or type(sequence) is bytes
    if is_string and 0 <= index <= index + count <= len(sequence):
        return sequence[index : index + count]
    if isinstance(sequence, m.BinaryPattern) and "*" not in sequence.elements:
        _check_slice("substr", index, count, len(sequence.elements))
        digits = "".join(sequence.elements[index : index + count])
        if "?" not in digits:
            return bytes.fromhex(digits) if of.kind == "octetstring" else digits
    if isinstance(sequence, m.Pattern) and not set(sequence.text) & set("\\[]|()#+"):
        # C.4.2: the wildcards count, and come back, as the characters that they are written with.
        sequence = sequence.text
    if isinstance(sequence, Matcher) or (
        type(sequence) is list and not has_no_mechanism(sequence) and any(map(span_of, sequence))
    ):
        raise RunError(f"substr needs elements in fixed places, not {show(sequence, of)}")
    _check_slice("substr", index, count, len(sequence))
    part = sequence[index : index + count]
    return value_of(part, of) if part.__class__ is list else part


def replace(sequence: Any, index: int, count: int, new: Any) -> Any:
    if not 0 <= index <= index + count <= len(sequence):
        _check_slice("replace", index, count, len(sequence))
    return sequence[:index] + new + sequence[index + count :]


def all_from(source: Any, of: Type, takes_runs: bool) -> list[Any]:
    """B.1.2.1. Only a list or a permutation `takes_runs`, such as `*`."""
    while isinstance(source, m.Length | m.IfPresent):
        source = source.template
    if source.__class__ is not list:
        raise RunError(f"all from needs a list of elements, not {show(bound(source), of)}")
    for each in source:
        if isinstance(bound(each), m.Permutation) or (span_of(each) and not takes_runs):
            raise RunError(f"all from cannot take {show(each, of.element)} out of a list here")
    return list(source)
