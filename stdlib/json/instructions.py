"""The encoding instructions that a type's variants give (annex B.3)."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from pyttcn.interpreter.plugin import PluginError, Type

ENCODINGS = frozenset({"JSON", "JSON RFC7159", "JSON RFC8259"})
ERROR_TYPES = ("UNDEF", "UNBOUND", "INCOMPL_MSG", "INVAL_MSG", "DEC_ENUM", "CONSTRAINT")

CASES: dict[str, Callable[[str], str]] = {
    "capitalized": lambda name: name[:1].upper() + name[1:],
    "uncapitalized": lambda name: name[:1].lower() + name[1:],
    "uppercased": str.upper,
    "lowercased": str.lower,
}
_CASE = "|".join(CASES)
_IDENTIFICATION = re.compile(r"JSON:(number|integer|string|array|object|objectMember|literal)")
# "as value" and "as number" are Titan's.
_FLAGS = frozenset(
    {"normalize", "useMinus", "useOrder", "noType", "asValue", "omit as null"}
    | {"as value", "as number"}
)
_NAME = re.compile(rf"name\s+as\s*(?:({_CASE})|'(.*)'|(?<=\s)([^\s']+))", re.DOTALL)
_ALL_NAMES = re.compile(rf"name all as ({_CASE})")
_FRACTION = re.compile(r"fractionDigits ([0-9]{1,4})")
_ESCAPE = re.compile(r"escape as (short|usi|transparent)")
_DEFAULT = re.compile(r"default\s*\((.*)\)", re.DOTALL)
_LABEL = re.compile(r"text\s*'(\w+)'\s*as\s*'(.*)'", re.DOTALL)
_BEHAVIOURS = re.compile(r"errorbehaviou?r ?\((.*)\)")
_BEHAVIOUR = re.compile(rf" ?ET_({'|'.join(ERROR_TYPES)}|ALL) ?: ?EB_(ERROR|WARNING|IGNORE) ?")
# The core language's useful types (annex E.2) have these, and they say nothing about JSON.
_OF_USEFUL_TYPES = re.compile(r"(unsigned )?\d+ bit|IEEE754 .*|UTF-\d+.*|UCS-2|IDL:fixed.*")


@dataclass
class Instructions:
    flags: set[str] = field(default_factory=set)
    identification: str = ""
    """What follows "JSON:"."""
    name: Callable[[str], str] | None = None
    all_names: Callable[[str], str] | None = None
    fraction_digits: int | None = None
    escape: str = ""
    default: str | None = None
    labels: dict[str, str] = field(default_factory=dict)
    behaviours: dict[str, str] = field(default_factory=dict)
    """ERROR, WARNING or IGNORE, by the type of error."""


@lru_cache(maxsize=4096)
def instructions_of(of: Type) -> Instructions:
    """All that apply to the type. Of two that clash, the inner one wins."""
    return _read(of.variants, of)


def field_instructions(holder: Type, name: str) -> Instructions:
    """Those that are written for this field, and not for every use of its type."""
    while holder.parent:
        holder = holder.parent
    its = holder.fields[name]
    return _read(its.own_variants if its.name == f"{holder.name}.{name}" else (), its)


def _read(variants: Iterable[str], of: Type) -> Instructions:
    found = Instructions()
    for each in variants:
        if each in of.variant_encodings and ENCODINGS.isdisjoint(of.variant_encodings[each]):
            continue
        is_known = _add(found, each.strip()) or _OF_USEFUL_TYPES.fullmatch(each)
        # A type that has another encoding has that one's variants too.
        if not is_known and (ENCODINGS.issuperset(of.encodings) or each in of.variant_encodings):
            raise PluginError(f'not supported: the variant "{each}" of {of.short_name} in JSON')
    return found


def _add(found: Instructions, variant: str) -> bool:
    if parts := _IDENTIFICATION.fullmatch(variant):
        found.identification = parts[1]
        return True
    variant = re.sub(r"^JSON\s*:\s*", "", variant)
    words = " ".join(variant.split())
    if words in _FLAGS:
        found.flags.add(words)
    elif parts := _NAME.fullmatch(variant):
        text = parts[3] or parts[2]
        found.name = CASES[parts[1]] if parts[1] else lambda _: text
    elif parts := _ALL_NAMES.fullmatch(words):
        found.all_names = CASES[parts[1]]
    elif parts := _FRACTION.fullmatch(words):
        found.fraction_digits = int(parts[1])
    elif parts := _ESCAPE.fullmatch(words):
        found.escape = parts[1]
    elif parts := _DEFAULT.fullmatch(variant):
        found.default = parts[1]
    elif parts := _LABEL.fullmatch(variant):
        found.labels[parts[1]] = parts[2]
    elif parts := _BEHAVIOURS.fullmatch(words):
        return _add_behaviours(found, parts[1])
    else:
        return False
    return True


def _add_behaviours(found: Instructions, listed: str) -> bool:
    # The standard prints one of the names with a space.
    for each in listed.replace(" MSG", "_MSG").split(","):
        if not (parts := _BEHAVIOUR.fullmatch(each)):
            return False
        kinds = ERROR_TYPES if parts[1] == "ALL" else [parts[1]]
        found.behaviours.update(dict.fromkeys(kinds, parts[2]))
    return True
