"""The commands that read and write files."""

import os
import shlex

from pyttcn.dsl.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.project import Project
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.workspace import Workspace
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.events import Reloaded
from pyttcn.interpreter.loading import usual_configuration
from pyttcn.interpreter.repl import journal
from pyttcn.interpreter.repl.catalogue import NameTakenError
from pyttcn.interpreter.repl.shell import Shell
from pyttcn.interpreter.repl.world import DataError, World
from pyttcn.interpreter.reports.files import write_whole
from pyttcn.interpreter.runtime.stack import is_library


def _path(text: str) -> str:
    if "\0" in text:
        raise UsageError(f"{text!r} is not a path")
    is_quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "\"'"
    return os.path.expanduser(text[1:-1] if is_quoted else text)


def load(shell: Shell, text: str) -> None:
    path, catalogue = _path(text), shell.world.catalogue
    was_loaded, before = catalogue.is_loaded(path), len(catalogue.given)
    try:
        shell.change(paths=[path])
    except NameTakenError:
        _start_anew(shell, [path])
    new = [name for file in shell.world.catalogue.given[before:] for name in file.modules]
    if was_loaded:
        shell.output.say(f"{path} was loaded before; :reload reads it again")
    else:
        shell.output.say(f"loaded {', '.join(new)}")
    usual = usual_configuration([path])
    if usual and shell.world.options.config is None:
        shell.output.say(f"{usual} is not read; for that, start with -c {shlex.quote(usual)}")


def reload(shell: Shell, _: str) -> None:
    _start_anew(shell, [])


def _start_anew(shell: Shell, more: list[str]) -> None:
    """Nothing of the old is given up before the files have been found good."""
    old, stage = shell.world, shell.stage
    new = World(old.options.read_again(), shell.interruption, old.source)
    entries = [each.entry for each in old.definitions.entered]
    imports = [each.node.module.text for each in entries if isinstance(each.node, d.Import)]
    new.change(paths=[*old.catalogue.named, *more], modules=imports)
    stage.abandon()
    stage.end_live()
    # The reports hold this mask, and tell of the old program too.
    new.explainer.mask = old.explainer.mask
    new.explainer.mask.follow(new.program, new.options.settings.configuration)
    stage.world, stage.latest, shell.output.explainer = new, None, new.explainer
    stage.reported.emit(Reloaded(new.program))
    shell.tell_of_warnings()
    try:
        new.change(entries)
    except (SourceError, DataError):
        # One by one, so that only those are lost that no longer fit.
        for entry in entries:
            with shell.surviving():
                new.change([entry])
    modules = {new.definitions.module.name: new.definitions.module, **new.catalogue.modules}
    again = [
        modules[e.module.name].symbols.get(e.name) for e in old.clauses if e.module.name in modules
    ]
    clauses = [each for each in again if each and each.type.kind == "component"]
    new.clauses = clauses if len(clauses) == len(old.clauses) else []
    lost = ", ".join(each.name for each in old.variables)
    shell.output.say("reloaded" + (f"; these variables are gone: {lost}" if lost else ""))


def save(shell: Shell, text: str) -> None:
    path, world = _path(text), shell.world
    if not path.endswith((".ttcn", ".ttcn3")):
        raise UsageError(f"the name must end in .ttcn, as in :save {path}.ttcn")
    if os.path.lexists(path) and os.path.realpath(path) not in shell.saved:
        raise UsageError(f"{path} exists already; choose another name")
    if not world.journal and not world.definitions.entered:
        raise UsageError("there is nothing to save yet")
    name, content = journal.script(
        path, world.source.text, world.definitions, world.journal, world.clauses
    )
    write_whole(path, [content.encode("utf-8", "backslashreplace")])
    shell.saved.add(os.path.realpath(path))
    sources = [each.source.path for each in world.catalogue.modules.values()]
    own = [each for each in sources if not is_library(each)]
    include = journal.folders_to_include(path, own, world.options.include)
    if errors := _errors_in(path, include):
        shell.output.say(f"saved {path}, but it needs mending before it runs:")
        raise SourceError(*errors)
    words = ["ttcn", "run", path, *(word for each in include for word in ("-I", each))]
    words += ["-k", name] * any(
        e.kind == "testcase" or e.is_control for e in world.definitions.module.symbols.values()
    )
    words += world.options.repeated(path, with_stand_in=bool(world.clauses))
    shell.output.say(f"saved {name}; run it with: {shlex.join(words)}")


def _errors_in(path: str, include: list[str]) -> list[Diagnostic]:
    workspace = Workspace([path], include)
    project = Project(workspace)
    project.check(workspace.given)
    return [*workspace.diagnostics, *(e for f in workspace.given for e in project.diagnostics(f))]
