"""The arguments of a test case as reports show them, and the secrets among them."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.events import Arguments
from pyttcn.interpreter.masking.names import is_password, is_secret
from pyttcn.interpreter.masking.values import MASK, SecretValues, secrets_in
from pyttcn.interpreter.runtime.component import Behaviour
from pyttcn.interpreter.runtime.program import Formal, Program, Routine
from pyttcn.interpreter.runtime.references import Deferred
from pyttcn.interpreter.values.explanation import shortened
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.types import Type

_LONGEST = 120
_NOT_SHOWN = "-"
_SHORTEST_CONSTANT = 4
_LEAST_PIN = 1000


def values_in(routine: Routine, behaviour: Behaviour) -> dict[str, Any]:
    """By parameter. Something @lazy or @fuzzy is left out, as a look at it would evaluate it."""
    return {
        formal.name: argument[0] if formal.is_cell else argument
        for formal, argument in zip(routine.formals, behaviour.arguments, strict=True)
        if formal.direction != "out" and not isinstance(argument, Deferred)
    }


class ArgumentPrinter:
    def __init__(self, program: Program) -> None:
        self._program = program

    def shown(self, routine: Routine, values: Mapping[str, Any]) -> Arguments:
        return tuple(
            (each.name, self._text(each, values[each.name]) if each.name in values else _NOT_SHOWN)
            for each in routine.formals
        )

    def secrets(self, routine: Routine, values: Mapping[str, Any]) -> Iterator[str | bytes]:
        for each in routine.formals:
            if each.name in values:
                yield from _secrets(each.name, values[each.name], self._type(each))

    def _type(self, formal: Formal) -> Type:
        of: Type = self._program.names[formal.type_key]
        return of

    def _text(self, formal: Formal, value: Any) -> str:
        of = self._type(formal)
        if is_password(formal.name) and of.kind not in ("boolean", "enumerated"):
            return MASK
        if is_secret(formal.name) and of.kind.endswith("string") and not _is_one_key(value):
            return MASK
        try:
            text = show(value, of)
        except RunError:
            return _NOT_SHOWN
        if isinstance(value, dict | list):
            text = SecretValues(_secrets(formal.name, value, of)).text(text)
        if isinstance(value, str | bytes | dict | list):
            text = self._named_secrets.text(text)
        return shortened(text, _LONGEST)

    @cached_property
    def _named_secrets(self) -> SecretValues:
        """Those of constants and module parameters, which may be passed under any name."""
        names = self._program.names
        named = ((each, each.name.partition(".")[2]) for each in self._program.data)
        return SecretValues(
            secret
            for each, name in named
            if each.kind == "modulepar"
            or each.name.partition(".")[0] not in self._program.libraries
            for secret in secrets_in(names.get(each.name), names[each.type_key], is_secret(name))
            if len(secret) >= _SHORTEST_CONSTANT
        )


def _secrets(name: str, value: Any, of: Type) -> Iterator[str | bytes]:
    if type(value) is int and value >= _LEAST_PIN and is_password(name.rpartition("_")[2]):
        yield str(value)
    found = secrets_in(value, of, is_secret(name) or is_password(name))
    yield from (each for each in found if not _is_one_key(each))


def _is_one_key(value: Any) -> bool:
    """A `p_key` of one character is a key of the keypad. Masking it would blot out every 1."""
    return isinstance(value, str) and len(value) <= 1
