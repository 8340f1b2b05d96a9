"""External functions (clause 16.1.3)."""

from collections.abc import Callable
from typing import Any

from pyttcn.dsl.modules.libraries import as_written
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.plugins import discovery, validation
from pyttcn.interpreter.runtime.component import current_component
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import UNBOUND

_Formal = tuple[str, Type | None, bool]
"""in, out, inout, or late for @lazy and @fuzzy; the type; and whether it is a template."""


def external(name: str, extension: str, result: _Formal, *formals: _Formal) -> Callable[..., Any]:
    """What generated code calls. It finds its Python function when it is first called."""
    target: Callable[..., Any]

    def first_call(*arguments: Any) -> Any:
        nonlocal target
        target = _External(name, extension, result, formals).target()
        return target(*arguments)

    def call(*arguments: Any) -> Any:
        try:
            return target(*arguments)
        except BaseException as error:
            if discovery.is_own(error):
                raise
            raise discovery.blame(f"the external function {name}", error) from error

    target = first_call
    call.__name__ = name
    return call


class _External:
    def __init__(
        self, name: str, extension: str, result: _Formal, formals: tuple[_Formal, ...]
    ) -> None:
        self._name = name
        self._extension = extension
        self._result = result
        self._formals = formals
        self._has_cells = any(direction != "in" for direction, _, _ in formals)
        self._is_trusted = False
        self._function = self._find()
        self._takes_types = hasattr(self._function, "pyttcn_with_types")

    def target(self) -> Callable[..., Any]:
        is_open = any(of is None for _, of, _ in self._formals)
        is_plain = self._is_trusted and not (self._has_cells or is_open)
        return self._function if is_plain else self._call

    def _find(self) -> Callable[..., Any]:
        home, _, name = self._name.partition(".")
        module, run = as_written(home), current_component().side.run
        is_library, is_standard = home in run.program.libraries, discovery.is_standard(module)
        # A name in the suite's file must not change the standard library by accident, nor a
        # library's module when it is meant for the user's module of the same name.
        is_closed = is_library and (is_standard or module != home)
        function = discovery.find_function(module, name, None if is_closed else run.settings.plugin)
        if function is None and self._extension:
            from pyttcn.interpreter.runtime.prototypes import function_for

            types = [of for _, of, _ in self._formals]
            function = function_for(self._name, self._extension, self._result[1], types)
        if function is None:
            raise RunError(f"not supported: no plug-in has the external function {self._name}")
        # A user's copy of a library's module may declare the function with other types.
        is_borrowed = not is_library and getattr(function, "__module__", "").startswith("pyttcn.")
        self._is_trusted = hasattr(function, "pyttcn_trusted") and not is_borrowed
        return function

    def _call(self, *arguments: Any) -> Any:
        arguments, types = arguments[: len(self._formals)], arguments[len(self._formals) :]
        given = self._unpacked(arguments) if self._has_cells else arguments
        result = self._function(*given, *(types if self._takes_types else ()))
        if self._has_cells:
            for formal, cell, reference in zip(self._formals, arguments, given, strict=True):
                if formal[0] in ("out", "inout"):
                    cell[0] = self._checked(reference.value, formal)
        return result if self._is_trusted else self._checked(result, self._result)

    def _unpacked(self, arguments: tuple[Any, ...]) -> tuple[Any, ...]:
        from pyttcn.interpreter.plugins.contract import Reference

        ways: dict[str, Callable[[Any], Any]] = {
            "in": lambda value: value,
            "late": lambda cell: cell[0],
            "inout": lambda cell: Reference(cell[0]),
            "out": lambda cell: Reference(UNBOUND),
        }
        return tuple(ways[f[0]](each) for f, each in zip(self._formals, arguments, strict=True))

    def _checked(self, value: Any, formal: _Formal) -> Any:
        _, of, is_template = formal
        if of is None or value is UNBOUND or self._is_trusted:
            return value
        if wrong := validation.wrong_value(value, of, is_template=is_template):
            raise RunError(f"the external function {self._name} gave a wrong value: {wrong}")
        return value
