"""The commands that read and write files."""

import os
import shlex

from pyttcn.dsl.dialect import Dialect
from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.dsl.project import Project
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.events import Reloaded
from pyttcn.interpreter.frontends.repl import history
from pyttcn.interpreter.frontends.repl.loaded_modules import NameTakenError
from pyttcn.interpreter.frontends.repl.namespace import DataError, Namespace
from pyttcn.interpreter.frontends.repl.shell import Shell
from pyttcn.interpreter.reports.files import write_whole
from pyttcn.interpreter.runtime.stack import is_library
from pyttcn.interpreter.session.loading import converted, usual_configuration


def _path(text: str) -> str:
    if "\0" in text:
        raise UsageError(f"{text!r} is not a path")
    is_quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "\"'"
    return os.path.expanduser(text[1:-1] if is_quoted else text)


def load(shell: Shell, text: str) -> None:
    path, loaded = _path(text), shell.namespace.loaded
    was_loaded, before = loaded.is_loaded(path), len(loaded.given)
    try:
        shell.change(paths=[path])
    except NameTakenError:
        _start_anew(shell, [path])
    new = [name for file in shell.namespace.loaded.given[before:] for name in file.modules]
    if was_loaded:
        shell.output.say(f"{path} was loaded before; :reload reads it again")
    else:
        shell.output.say(f"loaded {', '.join(new)}")
    usual = usual_configuration([path])
    if usual and shell.namespace.options.config is None:
        shell.output.say(f"{usual} is not read; for that, start with -c {shlex.quote(usual)}")


def reload(shell: Shell, _: str) -> None:
    _start_anew(shell, [])


def _start_anew(shell: Shell, more: list[str]) -> None:
    """Nothing of the old is given up before the files have been found good."""
    old, runner = shell.namespace, shell.runner
    new = Namespace(old.options.read_again(), shell.interruption, old.source)
    new.loaded.texts = old.loaded.texts
    entries = [each.entry for each in old.definitions.entered]
    imports = [each.node.module.text for each in entries if isinstance(each.node, d.Import)]
    new.change(paths=[*old.loaded.named, *more], modules=imports)
    runner.abandon()
    runner.end_live()
    # The reports hold this mask, and tell of the old program too.
    new.explainer.mask = old.explainer.mask
    new.explainer.mask.follow(new.program, new.options.settings.configuration)
    runner.namespace, runner.latest, shell.output.explainer = new, None, new.explainer
    runner.reported.emit(Reloaded(new.program))
    shell.tell_of_warnings()
    try:
        new.change(entries)
    except (SourceError, DataError):
        # One by one, so that only those are lost that no longer fit.
        for entry in entries:
            with shell.surviving():
                new.change([entry])
    modules = {new.definitions.module.name: new.definitions.module, **new.loaded.modules}
    again = [
        modules[e.module.name].symbols.get(e.name) for e in old.clauses if e.module.name in modules
    ]
    clauses = [each for each in again if each and each.type.kind == "component"]
    new.clauses = clauses if len(clauses) == len(old.clauses) else []
    lost = ", ".join(each.name for each in old.variables)
    shell.output.say("reloaded" + (f"; these variables are gone: {lost}" if lost else ""))


def save(shell: Shell, text: str) -> None:
    path, namespace = _path(text), shell.namespace
    if not path.endswith((".ttcn", ".ttcn3")):
        raise UsageError(f"the name must end in .ttcn, as in :save {path}.ttcn")
    if os.path.lexists(path) and os.path.realpath(path) not in shell.saved:
        raise UsageError(f"{path} exists already; choose another name")
    if not namespace.journal and not namespace.definitions.entered:
        raise UsageError("there is nothing to save yet")
    name, content = history.script(
        path, namespace.source.text, namespace.definitions, namespace.journal, namespace.clauses
    )
    write_whole(path, [content.encode("utf-8", "backslashreplace")])
    shell.saved.add(os.path.realpath(path))
    sources = [each.source.path for each in namespace.loaded.modules.values()]
    own = [each for each in sources if not is_library(each)]
    include = history.folders_to_include(path, own, namespace.options.include)
    if errors := _errors_in(path, include, namespace.loaded.dialect):
        shell.output.say(f"saved {path}, but it needs mending before it runs:")
        raise SourceError(*errors)
    words = ["ttcn", "run", path, *(word for each in include for word in ("-I", each))]
    words += ["-k", name] * any(
        e.kind == "testcase" or e.is_control for e in namespace.definitions.module.symbols.values()
    )
    words += namespace.options.repeated(path, with_stand_in=bool(namespace.clauses))
    shell.output.say(f"saved {name}; run it with: {shlex.join(words)}")


def _errors_in(path: str, include: list[str], dialect: Dialect) -> list[Diagnostic]:
    workspace = Workspace([path], include, convert=converted, dialect=dialect)
    project = Project(workspace)
    project.check(workspace.given)
    return [*workspace.diagnostics, *(e for f in workspace.given for e in project.diagnostics(f))]
