"""Writes the starter suite, or an example, into a user's folder: all of it or nothing."""

import os
import re
import shlex
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from pathlib import Path

from pyttcn.interpreter.errors import UsageError

_LEFTOVERS = re.compile(r"\..*|__pycache__|build|dist|.*\.egg-info")
"""What Python and pip leave in an example that is a package."""
_LINK_TO_MANUAL = re.compile(r"\[([^\]]*)\]\(\.\./\.\./([^)#]*)[^)]*\)")
_NEXT = {
    "custom_adapter": ("pip install {folder}", "ttcn run {folder}"),
    "interop": (
        "ttcn list {folder}  # Each script needs a peer; its first lines say how to run it.",
    ),
    **dict.fromkeys(("ims_ue", "mcid", "scc_as"), ("ttcn run {folder} --simulate",)),
}


def example_names() -> list[str]:
    folders = (each.name for each in _examples().iterdir() if each.is_dir())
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


def next_commands(folder: str, example: str | None) -> list[str]:
    # pip would take a bare name for a package to download, and any command a dash for an option.
    is_unclear = example == "custom_adapter" or folder.startswith("-")
    word = shlex.quote(os.path.join(".", folder) if is_unclear else folder)
    return [each.format(folder=word) for each in _NEXT.get(example or "", ("ttcn run {folder}",))]


def _examples() -> Path:
    spec = find_spec("pyttcn.examples")
    if spec is None or not spec.submodule_search_locations:
        raise UsageError("the examples are missing from this installation; install pyttcn again")
    return Path(next(iter(spec.submodule_search_locations)))


def _contents(example: str | None) -> dict[Path, bytes]:
    if example is not None and example not in example_names():
        raise UsageError(f"there is no example {example}; there are {', '.join(example_names())}")
    root = _examples() / example if example else Path(__file__).with_name("starter")
    names = (each.relative_to(root) for each in sorted(root.rglob("*")) if each.is_file())
    kept = (each for each in names if not any(map(_LEFTOVERS.fullmatch, each.parts)))
    contents = {each: (root / each).read_bytes() for each in kept}
    for name in contents:
        if example and name.suffix == ".md":
            contents[name] = _away_from_checkout(contents[name].decode(), example).encode()
    return contents


def _away_from_checkout(page: str, example: str) -> str:
    """Its commands then run in the new folder. The manual is not there to link to."""

    def in_words(link: re.Match[str]) -> str:
        place = f"`{link[2]}` in pyttcn's source"
        return place if link[1] == link[2] else f"{link[1]} ({place})"

    page = _LINK_TO_MANUAL.sub(in_words, page)
    page = re.sub(rf"(?<![\w/])(?:\./)?examples/{example}(?:(/)(?=\w)|\b)", _here, page)
    return page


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
