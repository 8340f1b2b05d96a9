"""Writes a report so that an earlier one is never left half overwritten."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress

from pyttcn.dsl.workspace import SUFFIXES
from pyttcn.interpreter.errors import UsageError


def require_writable(paths: Mapping[str, str]) -> None:
    """Refuse, before the run, a path that cannot be written. The keys are the options."""
    taken: dict[str, str] = {}
    for option, path in paths.items():
        if not path:
            raise UsageError(f"--{option} needs the name of a file")
        if os.path.isdir(path) or path.endswith(os.sep):
            raise UsageError(f"cannot write {path}: it is a folder")
        # `ttcn run --html *.ttcn` is an easy slip, and must not cost the first of those files.
        if path.endswith((*SUFFIXES, ".cfg")):
            raise UsageError(f"cannot write {path}: that is the name of a source file")
        if os.path.exists(path) and not os.access(path, os.W_OK):
            raise UsageError(f"cannot write {path}: Permission denied")
        if _is_stream(path):
            continue
        if (other := taken.setdefault(os.path.realpath(path), option)) != option:
            raise UsageError(f"--{other} and --{option} would both write {path}")
        _write(path, _beside(path), [])
        os.remove(_beside(path))


def write_whole(path: str, content: Iterable[bytes]) -> None:
    if _is_stream(path):
        _write(path, path, content)
    else:
        _write(path, _beside(path), content, os.path.realpath(path))


def _is_stream(path: str) -> bool:
    """Such as a pipe or /dev/stdout, which cannot be replaced."""
    is_descriptor = path.startswith(("/dev/std", "/dev/fd/", "/proc/"))
    return os.path.exists(path) and (is_descriptor or not os.path.isfile(path))


def _beside(path: str) -> str:
    return f"{os.path.realpath(path)}.{os.getpid()}.part"


def _write(path: str, actual: str, content: Iterable[bytes], final: str | None = None) -> None:
    try:
        with open(actual, "ab" if actual == path else "wb") as file:
            file.writelines(content)
        if final:
            os.replace(actual, final)
    except BaseException as error:
        if actual != path:
            with suppress(OSError):
                os.remove(actual)
        if isinstance(error, OSError):
            raise UsageError(f"cannot write {path}: {error.strerror}") from None
        raise
