"""Runs a converter, and words its warnings and errors as those of any source file."""

import codecs
from collections.abc import Callable
from itertools import islice

from pyttcn.dsl.text.converted import ConvertedSource
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError, printable
from pyttcn.dsl.text.reading import read_bytes
from pyttcn.dsl.text.source import Place, Source
from pyttcn.interpreter.errors import RunError, UsageError
from pyttcn.interpreter.plugins import discovery
from pyttcn.interpreter.plugins.converters import (
    Conversion,
    Converter,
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
    return _script(converter, Conversion(path, worded, progress, call, role))


def runnable_source(path: str) -> Source:
    converter, notes = converter_for(path), list[tuple[str, int | None]]()
    if not converter.is_runnable:
        raise UsageError(f"{path} is {converter.kind}, not TTCN-3: give it to ttcn convert")
    script = _script(converter, Conversion(path, lambda *it: notes.append(it), lambda *_: None))
    data = read_bytes(path)
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_wide else "utf-8-sig", "replace")
    original = Source(path, text.replace("\r", "" if "\n" in text else "\n"))
    warnings = [Diagnostic(Place(path, at or 1, 1), text, "", 1, "warning") for text, at in notes]
    return ConvertedSource(original, script.text, script.lines, warnings)


def _script(converter: Converter, conversion: Conversion) -> Script:
    path = conversion.path
    try:
        with discovery.errors_of(f"the converter for {converter.kind}"):
            script = converter.convert(conversion)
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
