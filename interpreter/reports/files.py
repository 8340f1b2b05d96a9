"""Writes a report so that an earlier one is never left half overwritten."""

import os
from contextlib import suppress

from pyttcn.interpreter.errors import UsageError


def require_writable(path: str) -> None:
    """Refuse, before the run, a path that cannot be written."""
    if os.path.isdir(path):
        raise UsageError(f"cannot write {path}: it is a folder")
    if not _is_stream(path):
        _write(path, _beside(path), b"")
        os.remove(_beside(path))


def write_whole(path: str, content: bytes) -> None:
    if _is_stream(path):
        _write(path, path, content)
    else:
        _write(path, _beside(path), content)
        os.replace(_beside(path), os.path.realpath(path))


def _is_stream(path: str) -> bool:
    """Such as a pipe or /dev/stdout, which cannot be replaced."""
    return path.startswith(("/dev/", "/proc/")) or (
        os.path.exists(path) and not os.path.isfile(path)
    )


def _beside(path: str) -> str:
    return f"{os.path.realpath(path)}.{os.getpid()}.part"


def _write(path: str, actual: str, content: bytes) -> None:
    try:
        with open(actual, "ab" if actual == path else "wb") as file:
            file.write(content)
    except OSError as error:
        if actual != path:
            with suppress(OSError):
                os.remove(actual)
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
