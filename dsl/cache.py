"""A disposable store in the user's cache folder. Whatever goes wrong with it is only a miss."""

import marshal
import os
import re
import sys
import time
import zlib
from contextlib import suppress
from functools import cache
from hashlib import blake2b
from typing import Any

_SECONDS_KEPT = 30 * 24 * 3600
_ENTRY = re.compile(r"[0-9a-f]{40}(\.[0-9a-f]+)?")


def key_of(*parts: bytes) -> str:
    # Code objects belong to one version of Python.
    digest = blake2b(sys.version.encode(), digest_size=20)
    for part in parts:
        digest.update(len(part).to_bytes(8))
        digest.update(part)
    return digest.hexdigest()


def load(key: str) -> Any:
    """The data stored under the key, or None."""
    try:
        with open(os.path.join(_folder(), key), "rb", opener=_without_waiting) as file:
            checksum, payload = file.read(4), file.read()
        if checksum != _checksum(key, payload):
            return None
        return marshal.loads(payload)
    except (OSError, EOFError, ValueError, TypeError):
        return None


def _without_waiting(path: str, flags: int) -> int:
    return os.open(path, flags | getattr(os, "O_NONBLOCK", 0))


def store(key: str, data: Any) -> None:
    """Keep data that `marshal` can write. A reader sees all of it or none."""
    with suppress(OSError, ValueError):
        payload = marshal.dumps(data)
        os.makedirs(_folder(), mode=0o700, exist_ok=True)
        _write(os.path.join(_folder(), key), _checksum(key, payload) + payload)
    if key.startswith("00"):
        _prune()


def _write(path: str, content: bytes) -> None:
    # Not by process id, which threads have in common, and containers may.
    unfinished = f"{path}.{os.urandom(6).hex()}"
    try:
        with open(unfinished, "xb") as file:
            file.write(content)
        os.replace(unfinished, path)
    except BaseException:
        with suppress(OSError):
            os.remove(unfinished)
        raise


def _prune() -> None:
    """Now and then, drop what was stored long ago. If it is still needed, it is made again."""
    with suppress(OSError), os.scandir(_folder()) as entries:
        for entry in entries:
            is_ours = _ENTRY.fullmatch(entry.name)
            if is_ours and entry.stat().st_mtime < time.time() - _SECONDS_KEPT:
                os.remove(entry.path)


def _checksum(key: str, payload: bytes) -> bytes:
    return zlib.crc32(payload, zlib.crc32(key.encode())).to_bytes(4)


def _folder() -> str:
    return os.environ.get("PYTTCN_CACHE") or _usual_folder()


@cache
def _usual_folder() -> str:
    from platformdirs import user_cache_dir

    with suppress(RuntimeError, KeyError):
        if os.path.isabs(folder := user_cache_dir("pyttcn")):
            return folder
    raise OSError("the user has no home folder")
