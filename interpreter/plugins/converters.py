"""What a converter implements and is given, and how the one for a file is found."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

from pyttcn.dsl.modules.libraries import entry_points, library_folders
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.interpreter.errors import RunError, UsageError
from pyttcn.interpreter.plugins import discovery
from pyttcn.interpreter.plugins.contract import PluginError

_START = 65536
"""How many bytes of a file a converter sees, to tell whether it is of its kind."""


class InputError(PluginError):
    """The file cannot be converted, because of what stands at this line. Lines count from 1."""

    def __init__(self, message: str, line: int, column: int = 1) -> None:
        super().__init__(message)
        self.line, self.column = line, column


class Conversion(NamedTuple):
    """What a converter is asked to do."""

    path: str
    warn: Callable[[str, int | None], object]
    """Tells the user what was skipped or mended, and at which line if the file has lines."""
    progress: Callable[[int, int], object]
    """Takes the number of bytes that have been read, and the number in all."""
    call: str | None = None
    """The value of `--call`."""
    role: str | None = None
    """The value of `--as`: caller or callee."""


class Script(NamedTuple):
    """What a converter writes."""

    text: str
    lines: Sequence[int] = ()
    """For each line of the text, the line of the file that it comes from."""


class Converter(ABC):
    """Writes TTCN-3 from one kind of file, for `ttcn convert`."""

    kind: str
    """What it reads, in words that follow "it is not", such as "a SIPp scenario"."""
    has_calls = False
    """Whether it takes `--call` and `--as`."""
    is_runnable = False
    """Whether `ttcn run` takes its files, which must be XML. It then gives `Script.lines`."""
    is_last_resort = False
    """Whether it is asked only after the others, because it accepts almost any text."""

    @abstractmethod
    def recognises(self, path: str, start: bytes) -> bool:
        """Whether the file, which starts with these bytes, is of its kind."""

    @abstractmethod
    def convert(self, conversion: Conversion) -> Script:
        """Raise `InputError`, or `PluginError` if no line is to blame."""


class SchemaError(PluginError):
    """Carries the errors of a schema, which may lie in several files, through its converter."""

    def __init__(self, errors: SourceError) -> None:
        super().__init__(str(errors))
        self.errors = errors


def translate_schema(path: str) -> Script:
    """The modules that importing this XML schema gives: its own, then those that it needs."""
    from pyttcn.dsl.schemas.lookup import Search, text_of

    try:
        return Script(text_of(path, Search((os.path.dirname(path),), tuple(library_folders()))))
    except SourceError as error:
        raise SchemaError(error) from None


def converter_for(path: str) -> Converter:
    try:
        with open(path, "rb") as file:
            start = file.read(_START)
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    if not os.path.isfile(path):
        raise UsageError(f"cannot read {path} twice: save it as a file first")
    if not start:
        raise UsageError(f"{path} is empty")
    try:
        converters = [(name, _load(name)) for name in sorted(entry_points("converters"))]
        for name, converter in sorted(converters, key=lambda each: each[1].is_last_resort):
            with discovery.errors_of(f"the converter {name}"):
                if converter.recognises(path, start):
                    return converter
    except RunError as error:
        raise UsageError(f"{path}: {error}") from None
    kinds = ", nor ".join(converter.kind for _, converter in converters)
    raise UsageError(f"cannot convert {path}: it is not {kinds or 'of a known kind'}")


def _load(name: str) -> Converter:
    kind = discovery.find_class("converters", name, Converter, None)
    with discovery.errors_of(f"the converter {name}"):
        converter: Converter = kind()
    return converter
