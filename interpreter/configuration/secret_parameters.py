"""What the module parameters' names and types tell of the secrets in a configuration."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pyttcn.interpreter.configuration.model import Parameter
from pyttcn.interpreter.masking.configurations import Declared
from pyttcn.interpreter.masking.names import is_secret
from pyttcn.interpreter.masking.values import secrets_in
from pyttcn.interpreter.values.types import Type


def declared(parameters: Sequence[Parameter], modules: Sequence[str]) -> Declared:
    names, with_secret_fields = set(modules), set()
    for each in parameters:
        parts = _types_within(each.type)
        fields = {name for part in parts for name in part.fields}
        names |= {each.module, each.name, *fields, *(e for part in parts for e in part.labels)}
        if any(map(is_secret, fields)):
            with_secret_fields.add(each.name)
    return Declared(names, with_secret_fields)


def secret_values(
    parameters: Sequence[Parameter], given: Mapping[str, Any]
) -> Iterator[str | bytes]:
    """Both the default values, and those given so far by full name."""
    for each in parameters:
        for value in (each.default(), given.get(each.full_name)):
            yield from secrets_in(value, each.type, is_secret(each.name))


def has_secret_fields(of: Type) -> bool:
    return any(is_secret(name) for part in _types_within(of) for name in part.fields)


def _types_within(of: Type) -> set[Type]:
    seen, pending = {of}, [of]
    while pending:
        each = pending.pop()
        parts = {*each.fields.values(), getattr(each, "element", each)} - seen
        seen |= parts
        pending += parts
    return seen
