"""Writes a report so that an earlier one is never left half overwritten."""

import os
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import BinaryIO

from pyttcn.dsl.modules.workspace import SUFFIXES
from pyttcn.interpreter.errors import UsageError

_SOURCES = (*SUFFIXES, ".cfg", ".py")


def require_writable(paths: Mapping[str, str]) -> None:
    """Refuse, before the run, a path that cannot be written. The keys are the options."""
    taken: dict[str, str] = {}
    for option, path in paths.items():
        if not path:
            raise UsageError(f"--{option} needs the name of a file")
        if path == "-":
            raise UsageError(f"--{option} needs the name of a file, which may be /dev/stdout")
        if os.path.isdir(path) or path.endswith(os.sep):
            raise UsageError(f"cannot write {path}: it is a folder")
        target = Target(path)
        # `ttcn run --html *.ttcn` is an easy slip, and must not cost the first of those files.
        if any(each.lower().endswith(_SOURCES) for each in (path, target.file)):
            raise UsageError(f"cannot write {path}: that is the name of a source file")
        if not target.is_stream and (other := taken.setdefault(target.file, option)) != option:
            raise UsageError(f"--{other} and --{option} would both write {path}")
        target.try_out()


def write_whole(path: str, content: Iterable[bytes]) -> None:
    Target(path).write(content)


class Target:
    """Where a report goes. That is settled at once, whatever folder a plug-in changes to."""

    def __init__(self, path: str) -> None:
        self._path = path
        with self._explained():
            status = _status(path)
            self._descriptor = _standard_descriptor(status)
            self.is_stream = status is not None and (
                self._descriptor is not None
                or not stat.S_ISREG(status.st_mode)
                or path.startswith(("/dev/fd/", "/proc/"))
            )
            """Such as a pipe or /dev/stdout, which cannot be replaced."""
            self.file = os.path.abspath(path) if self.is_stream else os.path.realpath(path)

    def try_out(self) -> None:
        exists = self._descriptor is None and os.path.exists(self.file)
        if exists and not os.access(self.file, os.W_OK):
            raise UsageError(f"cannot write {self._path}: Permission denied")
        if not self.is_stream:
            with self._explained("cannot make its replacement beside it: " * exists), self._draft():
                pass

    def write(self, content: Iterable[bytes]) -> None:
        with self._explained():
            if not self.is_stream:
                self._replace(content)
                return
            # Opened anew, a file behind /dev/stdout would have a position of its own.
            name = self.file if self._descriptor is None else os.dup(self._descriptor)
            with open(name, "ab", buffering=0) as stream:
                for piece in content:
                    while piece:
                        piece = piece[os.write(stream.fileno(), piece) :]

    def _replace(self, content: Iterable[bytes]) -> None:
        with self._draft() as draft:
            # A report that was private stays so.
            if earlier := _status(self.file):
                with suppress(OSError, AttributeError):
                    os.chown(draft.name, earlier.st_uid, earlier.st_gid)
                with suppress(OSError):
                    os.chmod(draft.name, stat.S_IMODE(earlier.st_mode))
            draft.writelines(content)
            draft.flush()
            os.fsync(draft.fileno())  # Some file systems tell of a full disk only now.
            draft.close()
            os.replace(draft.name, self.file)

    @contextmanager
    def _draft(self) -> Iterator[BinaryIO]:
        # Not by process id, which two containers that share a folder can have in common.
        name = os.path.join(os.path.dirname(self.file), f".ttcn-{os.urandom(6).hex()}.part")
        try:
            with open(name, "xb") as draft:
                yield draft
        finally:
            with suppress(OSError):
                os.remove(name)

    @contextmanager
    def _explained(self, step: str = "") -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise UsageError(f"cannot write {self._path}: {step}{error.strerror}") from None


def _status(path: str) -> os.stat_result | None:
    try:
        return os.stat(path)
    except FileNotFoundError:
        return None


def _standard_descriptor(status: os.stat_result | None) -> int | None:
    for descriptor in (1, 2):
        with suppress(OSError):
            if status and os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None
