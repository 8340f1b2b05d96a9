"""What the harnesses of the protocols share: their samples, and the rules for any decoder."""

import runpy
from functools import cache
from pathlib import Path

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.interpreter.plugins.validation import malformation
from support.library_types import LibraryTypes


@cache
def samples_of(test_file):
    """The globals of a file under tests/stdlib."""
    return runpy.run_path(str(Path(__file__).parents[1] / "stdlib" / test_file))


@cache
def library_type(name):
    module, _, short_name = name.partition(".")
    return LibraryTypes(module)[short_name]


def check_type(value, name):
    assert malformation(value, library_type(name)) is None, malformation(value, library_type(name))


def check_codec(data, decode, encode, type_name):
    """It is refused with a reason, or is a value of its type that survives encoding."""
    try:
        value = decode(data)
    except DecodeError as error:
        assert str(error)
        return None
    check_type(value, type_name)
    try:
        again = decode(encode(value))
    except DecodeError as error:
        assert "limit of" in str(error), error  # Written out in full, it may be much longer.
        return value
    assert again == value, f"{value!r} came back as {again!r}"
    return value
