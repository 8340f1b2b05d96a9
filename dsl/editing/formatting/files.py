"""Formats a file's bytes, and replaces the file."""

import os
import re
import stat
import tempfile
from collections import Counter
from contextlib import suppress

from pyttcn.dsl.editing.formatting.edits import applied
from pyttcn.dsl.editing.formatting.guard import refusal
from pyttcn.dsl.editing.formatting.text import Formatted, format_source
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.reading import decode, lossless_codec, read_bytes
from pyttcn.dsl.text.source import Place, Source


def format_file(path: str, *, write: bool = True) -> bool:
    """Whether formatting changes the file. With a `SourceError`, the file is as it was."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise _error(path, "this is not a regular file")
    data = read_bytes(path)
    formatted = format_bytes(data, path)
    if write and formatted != data:
        try:
            _replace(path, data, formatted)
        except OSError as error:
            raise _error(path, f"cannot write the file: {error.strerror or error}") from None
    return formatted != data


def format_bytes(data: bytes, path: str) -> bytes:
    """In the same encoding, and with the line end that most lines have."""
    source = Source(path, decode(data, path))
    formatted = format_source(source)
    # Edits go to the characters as they were saved, so that even a mix of encodings survives.
    codec = lossless_codec(data)
    saved = data.decode(*codec)
    body = saved.lstrip("\ufeff")
    mark, body = saved[: len(saved) - len(body)], body.removesuffix("\x1a")
    is_converted_twice = body.count("\r\r\n") == body.count("\n")
    line_end = re.compile(r"\r\r\n|\r" if is_converted_twice else r"\r\n|\r|\n")
    lines = applied(line_end.sub("\n", body), formatted.edits).split("\n")
    ends = _line_ends(source, formatted, line_end.findall(body))
    joined = "".join(line + end for line, end in zip(lines[:-1], ends, strict=False))
    result = (mark + joined + saved[len(mark) + len(body) :]).encode(*codec)
    if result != data and (text := decode(result, path)) != formatted.text:
        pairs = enumerate(zip(text, formatted.text, strict=False))
        raise refusal(source, next((at for at, (a, b) in pairs if a != b), 0))
    return result


def _line_ends(source: Source, formatted: Formatted, written: list[str]) -> list[str]:
    """Those inside a string are kept, since other tools take them as part of its value."""
    in_tokens = {
        line - 1
        for start, end in formatted.multiline_tokens
        for line in range(source.place(start).line, source.place(end).line)
    }
    counts = Counter(end for line, end in enumerate(written) if line not in in_tokens)
    usual = max(counts, key=counts.__getitem__, default=written[0] if written else "\n")
    return [*(end if line in in_tokens else usual for line, end in enumerate(written)), usual]


def _replace(path: str, old: bytes, new: bytes) -> None:
    """A reader sees the old file or the new one. A symbolic link stays, and its target changes."""
    target = os.path.realpath(path)
    status = os.stat(target)
    # A rename would pass over the file's permissions, and so would root.
    if not status.st_mode & 0o222 or not os.access(target, os.W_OK):
        raise _error(path, "the file is read-only")
    descriptor, temporary = tempfile.mkstemp(".tmp", ".ttcn-format-", os.path.dirname(target))
    try:
        with open(descriptor, "wb") as file:
            file.write(new)
            file.flush()
            os.fsync(descriptor)
        if hasattr(os, "chown"):
            for owner in (-1, status.st_uid):  # Only root can give a file away.
                with suppress(PermissionError):
                    os.chown(temporary, owner, status.st_gid)
        os.chmod(temporary, stat.S_IMODE(status.st_mode))
        if read_bytes(target) != old:
            raise _error(path, "another program changed the file meanwhile")
        os.replace(temporary, target)
    finally:
        with suppress(FileNotFoundError):
            os.remove(temporary)


def _error(path: str, message: str) -> SourceError:
    return SourceError(Diagnostic(Place(path, 1, 1), message, ""))
