"""From a command's options to a session that is ready to run."""

import os
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

from pyttcn.interpreter.build import build
from pyttcn.interpreter.cli import options
from pyttcn.interpreter.configuration import Configuration, read_configuration
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.events import Events
from pyttcn.interpreter.program import Program
from pyttcn.interpreter.session import Session
from pyttcn.interpreter.settings import Settings, configured

_USUAL_CONFIGURATION = "ttcn.cfg"


class Loaded(NamedTuple):
    session: Session
    modules: list[str]
    """Those in the files that the user named."""


def load(
    paths: Sequence[str],
    include: Sequence[str],
    strict: bool,
    config: str | None = None,
    seed: int | None = None,
    also: str | None = None,
    **settings: Any,
) -> Loaded:
    """`also` names a routine whose module must be loaded, even if nothing imports it."""
    workspace = options.workspace_of(paths, include)
    configuration = read_configuration(config or usual_configuration(paths))
    seed = int.from_bytes(os.urandom(4)) if seed is None else seed
    chosen = configured(Settings(seed=seed, **settings), configuration)
    for name in filter(None, [chosen.sut, also]):
        workspace.add_module(name.partition(".")[0])
    program = Program(build(workspace, strict=strict), [each.source for each in workspace.files])
    modules = [name for file in workspace.given for name in file.modules]
    return Loaded(Session(program, chosen, Events()), modules)


def usual_configuration(paths: Sequence[str]) -> str | None:
    folders = (each if os.path.isdir(each) else os.path.dirname(each) for each in paths)
    beside = (os.path.join(each, _USUAL_CONFIGURATION) for each in folders)
    found = {os.path.realpath(each): each for each in beside if os.path.isfile(each)}
    if len(found) > 1:
        raise UsageError(
            f"there are several configurations; choose one with -c: {', '.join(found.values())}"
        )
    return next(iter(found.values()), None)


def tell_of(configuration: Configuration, verbose: bool) -> None:
    for warning in configuration.warnings:
        print(warning, file=sys.stderr)
    if verbose and configuration.left_aside:
        sections = ", ".join(f"[{each.strip('[]')}]" for each in configuration.left_aside)
        print(f"ttcn: note: left aside, as they mean nothing here: {sections}", file=sys.stderr)
