"""Runs a converter, and words its warnings and errors as those of any source file."""

from collections.abc import Callable
from itertools import islice

from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError, printable
from pyttcn.dsl.text.source import Place
from pyttcn.interpreter.errors import RunError, UsageError
from pyttcn.interpreter.plugins import discovery
from pyttcn.interpreter.plugins.converters import (
    Conversion,
    InputError,
    SchemaError,
    Script,
    converter_for,
)


def convert(
    path: str,
    warn: Callable[[str], object],
    progress: Callable[[int, int], object] = lambda done, total: None,
    call: str | None = None,
    role: str | None = None,
) -> Script:
    def worded(text: str, line: int | None) -> None:
        warn(warning(path, text, line))

    converter = converter_for(path)
    if not converter.has_calls and (call is not None or role is not None):
        raise UsageError(f"{path} is {converter.kind}, which takes neither --call nor --as")
    try:
        with discovery.errors_of(f"the converter for {converter.kind}"):
            script = converter.convert(Conversion(path, worded, progress, call, role))
            if not (isinstance(script, Script) and isinstance(script.text, str)):
                raise RunError(f"the converter for {converter.kind} returned no Script")
    except InputError as error:
        place = Place(path, error.line, error.column)
        raise SourceError(Diagnostic(place, str(error), _line_of(place))) from None
    except SchemaError as error:
        raise error.errors from None
    except RunError as error:
        raise UsageError(f"{path}: {error}") from None
    return script


def warning(path: str, text: str, line: int | None) -> str:
    return printable(f"{path}{'' if line is None else f':{line}:1'}: warning: {text}")


def _line_of(place: Place) -> str:
    with open(place.path, encoding="utf-8-sig", errors="replace") as file:
        line = next(islice(file, max(place.line - 1, 0), None), "").rstrip("\n")
    # UTF-16 would be shown as noise.
    return "" if "\0" in line else line
