"""From paths and options to checked files, or to a session that is ready to run.

The command line, the Python API and the pytest plug-in all begin here.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from io import BytesIO
from typing import TYPE_CHECKING, Any, NamedTuple

from pyttcn.dsl.dialect import STANDARD, Dialect
from pyttcn.dsl.modules.libraries import library_folders
from pyttcn.dsl.modules.workspace import SUFFIXES, Workspace
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.reading import read_text
from pyttcn.dsl.text.source import Source, script_module_name
from pyttcn.interpreter.errors import UsageError

if TYPE_CHECKING:
    from pyttcn.interpreter.configuration.settings import Settings
    from pyttcn.interpreter.session.execution import Session

USUAL_CONFIGURATION = "ttcn.cfg"

Warn = Callable[[Diagnostic], object]


class Loaded(NamedTuple):
    session: Session
    modules: list[str]
    """Those in the files that the user named."""


def check(
    paths: Sequence[str],
    include: Sequence[str],
    strict: bool,
    syntax_only: bool,
    warn: Warn,
    *,
    titan: bool = False,
    defines: Sequence[str] = (),
) -> None:
    """Raises `SourceError` with every error. Of a .cfg file, only the syntax is checked."""
    dialect = given_dialect(strict, titan, defines)
    named = list(filter(_is_configuration, paths))
    for path in named:
        dialect = _configured(dialect, path, warn)
    paths = [each for each in paths if not _is_configuration(each)]
    schemas = list(filter(_is_schema, paths))
    errors = _errors_in_schemas(schemas, include, syntax_only) if schemas else []
    try:
        if paths := [each for each in paths if each not in schemas]:
            _check_scripts(paths, include, strict, syntax_only, warn, dialect, bool(named))
    except SourceError as error:
        if not errors:
            raise
        errors += error.diagnostics
    if errors:
        raise SourceError(*dict.fromkeys(errors))


def _errors_in_schemas(
    paths: Sequence[str], include: Sequence[str], syntax_only: bool
) -> list[Diagnostic]:
    from pyttcn.dsl.schemas.lookup import Search, errors_in

    _require_folders(include)
    return errors_in(paths, Search(tuple(include), tuple(library_folders())), syntax_only)


def _check_scripts(
    paths: Sequence[str],
    include: Sequence[str],
    strict: bool,
    syntax_only: bool,
    warn: Warn,
    dialect: Dialect,
    is_configured: bool,
) -> None:
    # A ttcn.cfg that was not named is not what is being checked.
    with suppress(SourceError, UsageError):
        usual = None if is_configured else usual_configuration(paths)
        # Most have none of these words, and a warm check should not wait for their reader.
        if usual and re.search("titan|implicit_omit|INCLUDE", read_text(usual)):
            dialect = _configured(dialect, usual, lambda _: None)
    workspace = workspace_of(paths, include, warn, follow_imports=not syntax_only, dialect=dialect)
    with errors_masked(workspace):
        if syntax_only:
            _check_syntax(workspace, strict)
        else:
            from pyttcn.interpreter.compiler import recheck

            recheck.check(workspace, strict=strict)


def given_dialect(strict: bool, titan: bool, defines: Sequence[str]) -> Dialect:
    if strict and titan:
        raise UsageError("--strict refuses what --titan accepts, so give only one of them")
    for name in (each.partition("=")[0] for each in defines):
        if not re.fullmatch(r"[A-Za-z_]\w*(\([\w ,.]*\))?", name, re.ASCII):
            raise UsageError(f"-D {name}: expected NAME or NAME=VALUE")
    return Dialect(titan=titan, defines=tuple(defines))


def _configured(dialect: Dialect, path: str, warn: Warn) -> Dialect:
    from pyttcn.interpreter.configuration import read_configuration
    from pyttcn.interpreter.configuration.settings import dialect_in

    configuration = read_configuration(path)
    for warning in configuration.warnings:
        warn(warning)
    return dialect_in(configuration, dialect)


def _check_syntax(workspace: Workspace, strict: bool) -> None:
    from pyttcn.dsl.parser.parsing import parse

    errors = list(workspace.diagnostics)
    for file in workspace.files:
        errors += parse(
            file.source, strict=strict, skips_classes=workspace.dialect.titan
        ).diagnostics
    if errors:
        raise SourceError(*errors)


def load(
    paths: Sequence[str],
    include: Sequence[str],
    strict: bool,
    *,
    warn: Warn,
    config: str | None = None,
    also: str | None = None,
    statements: Sequence[str] = (),
    titan: bool = False,
    defines: Sequence[str] = (),
    **settings: Any,
) -> Loaded:
    """`also` names a routine whose module must be loaded, even if nothing imports it.

    With `statements`, the paths only supply definitions, and there need be none.
    """
    from pyttcn.interpreter.compiler.build import build
    from pyttcn.interpreter.events import Events
    from pyttcn.interpreter.runtime.program import Program
    from pyttcn.interpreter.session.execution import Session

    def built(workspace: Workspace) -> Loaded:
        for name in filter(None, [chosen.sut, chosen.action, also]):
            add_module(workspace, name.partition(".")[0])
        with errors_masked(workspace):
            units = build(workspace, strict=strict)
        program = Program(units, [each.source for each in workspace.files])
        modules = [name for file in workspace.given for name in file.modules]
        return Loaded(Session(program, chosen, Events()), modules)

    for path in paths:
        require_source(path)
    settings["dialect"] = given_dialect(strict, titan, defines)
    chosen = settings_of(usual_configuration(paths) if config is None else config, **settings)
    dialect = chosen.dialect
    has_files = paths or not statements
    given = workspace_of(paths, include, warn, dialect=dialect) if has_files else Workspace([])
    if not statements:
        return built(given)
    from pyttcn.interpreter.session.statements import PATH, on_fitting_component

    return on_fitting_component(
        statements,
        given,
        lambda text: built(
            Workspace(
                [*paths, PATH], include, texts={PATH: text}, convert=converted, dialect=dialect
            )
        ),
    )


def add_module(workspace: Workspace, name: str) -> None:
    """With no TTCN-3 of that name, it may be an XML file beside one that was given."""
    workspace.add_module(name)
    for file in () if name in workspace.by_module else workspace.given:
        folder = os.path.dirname(file.source.path)
        for each in sorted(os.listdir(folder or ".")):
            if each.lower().endswith(".xml") and script_module_name(each) == name:
                workspace.add_files([os.path.join(folder, each)])
                return


def converted(path: str) -> Source | None:
    """The script for an XML file that a converter can make a test of."""
    try:
        with open(path, "rb") if os.path.isfile(path) else BytesIO() as file:
            start = file.read(64)
    except OSError:
        return None
    if not start.lstrip(b"\xef\xbb\xbf\xfe\xff\0 \t\r\n").startswith(b"<"):
        return None
    from pyttcn.interpreter.session.converting import runnable_source

    return runnable_source(path)


@contextmanager
def errors_masked(workspace: Workspace) -> Iterator[None]:
    """No error that leaves this block quotes a password or a key."""
    try:
        yield
    except SourceError as error:
        raise SourceError(*masked(error.diagnostics, workspace)) from None


def masked(found: Sequence[Diagnostic], workspace: Workspace) -> list[Diagnostic]:
    if not found:
        return []
    from pyttcn.interpreter.masking.quoting import masked_in_scripts

    return masked_in_scripts(found, (each.source for each in workspace.files))


def _is_configuration(path: str) -> bool:
    return path.lower().endswith(".cfg") and not os.path.isdir(path)


def _is_schema(path: str) -> bool:
    return path.lower().endswith(".xsd") and not os.path.isdir(path)


def _require_folders(include: Sequence[str]) -> None:
    for folder in include:
        if not os.path.isdir(folder):
            raise UsageError(f"there is no folder {folder} to look for imports in")


def require_source(path: str) -> None:
    """An easy slip, since Titan takes its configuration as an argument."""
    if _is_configuration(path):
        raise UsageError(f"{path} is a configuration, not TTCN-3: give it with the option -c")
    if path.lower().endswith(".csv") and not os.path.isdir(path):
        raise UsageError(f"{path} is a table, not TTCN-3: give it with the option --data")
    if _is_schema(path):
        raise UsageError(
            f"{path} is an XML schema, not TTCN-3: give only a script beside it, which says"
            f' import from MODULE language "XSD" all; ttcn convert {path} shows that module'
        )
    # Its value may be a password, which an error about a missing file would quote.
    name, operator, _ = path.partition("=")
    is_name = all(map(str.isidentifier, name.rstrip(":& ").split(".")))
    if operator and is_name and not os.path.exists(path):
        raise UsageError(f"there is no file {name}=...; a module parameter needs the option -p")


def workspace_of(
    given: Sequence[str],
    include: Sequence[str],
    warn: Warn,
    *,
    follow_imports: bool = True,
    dialect: Dialect = STANDARD,
) -> Workspace:
    for path in given:
        require_source(path)
    _require_folders(include)
    workspace = Workspace(
        given, include, follow_imports=follow_imports, convert=converted, dialect=dialect
    )
    warnings = [each for file in workspace.files for each in getattr(file.source, "warnings", ())]
    for warning in masked(warnings, workspace):
        warn(warning)
    if not workspace.files and not workspace.diagnostics:
        raise UsageError(f"there is no {', '.join(SUFFIXES)} file in {', '.join(given)}")
    return workspace


def settings_of(config: str | None, seed: int | None = None, **given: Any) -> Settings:
    from pyttcn.interpreter.configuration import read_configuration
    from pyttcn.interpreter.configuration.settings import Settings, configured

    # After `-c "$UNSET"`, the folder's stand-in would pass the tests in place of the equipment.
    if config == "":
        raise UsageError("the name of the configuration is empty")
    if given.get("sut") == "":
        raise UsageError("the name of the stand-in is empty; none turns it off")
    if "" in given.get("data", ()):
        raise UsageError("the name of the table is empty")
    timeout = given.get("timeout")
    if timeout is not None and not (isinstance(timeout, int | float) and timeout > 0):
        raise UsageError(f"the timeout must be a number of seconds above 0, not {timeout!r}")
    if given.get("tamper") is not None:
        from pyttcn.interpreter.plugins.tamper_function import load_tamper

        given["tamper"] = load_tamper(given["tamper"], simulate=given.get("simulate", False))
    seed = new_seed() if seed is None else seed
    return configured(Settings(seed=seed, **given), read_configuration(config))


def new_seed() -> int:
    return int.from_bytes(os.urandom(4))


def usual_configuration(paths: Sequence[str]) -> str | None:
    folders = (each if os.path.isdir(each) else os.path.dirname(each) for each in paths)
    beside = (os.path.join(each, USUAL_CONFIGURATION) for each in folders)
    found = {os.path.realpath(each): each for each in beside if os.path.isfile(each)}
    if len(found) > 1:
        raise UsageError(
            f"there are several configurations; choose one with -c: {', '.join(found.values())}"
        )
    return next(iter(found.values()), None)
