"""Writes the starter suite, or an example, into a user's folder: all of it or nothing."""

import os
import re
import shlex
from contextlib import ExitStack, suppress
from pathlib import Path

from pyttcn.interpreter.errors import UsageError

_EXAMPLES = Path(__file__).parents[3] / "examples"
"""Beside the interpreter, in a checkout and in a wheel alike."""
_LEFTOVERS = re.compile(r"\..*|__pycache__|build|dist|.*\.egg-info")
"""What Python and pip leave in an example that is a package."""
_LINK_TO_MANUAL = re.compile(r"\[([^\]]*)\]\(\.\./\.\./[^)]*\)")
_NEXT = {
    "interop": "ttcn list {}  # Each script needs a peer, and its first lines say how to run it.",
    **dict.fromkeys(("ims_ue", "mcid", "scc_as"), "ttcn run {} --simulate"),
}


def example_names() -> list[str]:
    folders = (each.name for each in _EXAMPLES.iterdir() if each.is_dir())
    return sorted(each for each in folders if not _LEFTOVERS.fullmatch(each))


def write(folder: str, example: str | None) -> int:
    """Returns the number of files."""
    if not folder:
        raise UsageError("the folder's name is empty; . is the current folder")
    files = {Path(folder, name): content for name, content in _contents(example).items()}
    _require_room(list(files))
    with ExitStack() as undo:
        for path, content in files.items():
            try:
                _create(path, content, undo)
            except OSError as error:
                cause = (error.strerror or str(error)).lower()
                raise UsageError(f"cannot write {path}: {cause}; nothing was written") from None
        undo.pop_all()
    return len(files)


def next_command(folder: str, example: str | None) -> str:
    word = shlex.quote(os.path.join(".", folder) if folder.startswith("-") else folder)
    return _NEXT.get(example or "", "ttcn run {}").format(word)


def _contents(example: str | None) -> dict[Path, bytes]:
    if example is not None and example not in example_names():
        raise UsageError(f"there is no example {example}; there are {', '.join(example_names())}")
    root = _EXAMPLES / example if example else Path(__file__).with_name("starter")
    names = (each.relative_to(root) for each in sorted(root.rglob("*")) if each.is_file())
    kept = (each for each in names if not any(map(_LEFTOVERS.fullmatch, each.parts)))
    contents = {each: (root / each).read_bytes() for each in kept}
    for name in contents:
        if example and name.suffix == ".md":
            contents[name] = _away_from_checkout(contents[name].decode(), example).encode()
    return contents


def _away_from_checkout(page: str, example: str) -> str:
    """Its commands then run in the new folder. A link to the manual becomes plain text."""
    page = _LINK_TO_MANUAL.sub(r"\1", page)
    return re.sub(rf"(?<![\w/])(?:\./)?examples/{example}(?:(/)(?=\w)|\b)", _here, page)


def _here(path: re.Match[str]) -> str:
    return "" if path[1] else "."


def _require_room(paths: list[Path]) -> None:
    folders = {parent for each in paths for parent in each.parents}
    taken = [each for each in folders if os.path.lexists(each) and not os.path.isdir(each)]
    taken += filter(os.path.lexists, paths)
    if taken:
        more = f" and {len(taken) - 1} more are" if len(taken) > 1 else " is"
        raise UsageError(f"{taken[0]}{more} in the way; nothing was written")


def _create(path: Path, content: bytes, undo: ExitStack) -> None:
    for parent in reversed(path.parents):
        if not parent.is_dir():
            parent.mkdir()
            undo.callback(_remove, parent)
    with path.open("xb") as file:
        undo.callback(_remove, path)
        file.write(content)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.rmdir() if path.is_dir() else path.unlink()
