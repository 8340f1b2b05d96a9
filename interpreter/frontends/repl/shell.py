"""Takes text as it is typed, and sends each part to where it belongs."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from typing import Protocol

from pyttcn.dsl.checker.resolution.scope import Scope
from pyttcn.dsl.parser.parsing import Entry, IncompleteError, parse_entries
from pyttcn.dsl.parser.tokens import STRAY, tokenize
from pyttcn.dsl.semantics.symbols import ROUTINES
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax.nodes import Name
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.source import Source
from pyttcn.interpreter.debugger.execution import Interrupted, Interruption
from pyttcn.interpreter.errors import RunError, UsageError
from pyttcn.interpreter.frontends.repl import message_text, offers
from pyttcn.interpreter.frontends.repl.loaded_modules import PROMPT
from pyttcn.interpreter.frontends.repl.namespace import DataError, Namespace, Options
from pyttcn.interpreter.frontends.repl.output import Output
from pyttcn.interpreter.frontends.repl.runner import Runner
from pyttcn.interpreter.frontends.repl.statements import compile_line, scope_in_call
from pyttcn.interpreter.masking.quoting import masked_in_scripts
from pyttcn.interpreter.values.printing import indented

COMMAND = re.compile(r"\s*:(?!=)(\S*)\s*(.*?)\s*", re.DOTALL)
_QUESTION = re.compile(r"\s*(?:\?\s*([A-Za-z][\w.\[\]]*)?|([A-Za-z][\w.\[\]]*)\s*\?)\s*")
_HELP = re.compile(r"\s*help(?:\s*\(\s*([\w.]*)\s*\)|\s+(:?[\w.]+))?\s*;?\s*")
_EXIT = re.compile(r"\s*(exit|quit)\s*(?:\(\s*\))?\s*;?\s*")


def is_complete(text: str) -> bool:
    """Whether more lines could not mend it."""
    if COMMAND.fullmatch(text) or _QUESTION.fullmatch(text) or _HELP.fullmatch(text):
        return True
    try:
        entries = parse_entries(Source(PROMPT, text))
    except SourceError as error:
        return not isinstance(error, IncompleteError)
    # The grammar lets a routine have no body, for the sake of signatures and external functions.
    return not any(
        isinstance(each.node, d.Routine)
        and not (each.node.body or each.node.external or each.node.kind == "signature")
        and not each.has_semicolon
        for each in entries[-1:]
    )


class Commands(Protocol):
    def obey(self, shell: "Shell", name: str, argument: str) -> None: ...

    def command_meant(self, shell: "Shell", line: str) -> str | None: ...


class Shell:
    def __init__(self, options: Options, commands: Commands) -> None:
        self.output = Output()
        self.interruption = Interruption()
        namespace = Namespace(options, self.interruption, Source(PROMPT, ""))
        self.runner = Runner(namespace, self.output, self.interruption)
        self.output.explainer = namespace.explainer
        self.pending: list[str] = []
        """The lines of something that is not complete yet."""
        self.saved: set[str] = set()
        self.has_quit = False
        self.has_mistake = False
        self.has_bug = False
        self._commands = commands
        self._attempted = ""
        """The input from the entry or the command at hand on."""
        self._offer: list[str] = []
        """The lines that Enter would type, to mend the last mistake."""

    @property
    def namespace(self) -> Namespace:
        return self.runner.namespace

    @property
    def is_over(self) -> bool:
        only_run = self.runner.only_run
        return self.has_quit or bool(only_run and not only_run.is_stopped)

    @property
    def prompt(self) -> str:
        if self.runner.stopped:
            return "debug> "
        return f"{self.namespace.clauses[0].name if self.namespace.clauses else 'ttcn'}> "

    def scope(self) -> Scope:
        if debugger := self.runner.stopped:
            return scope_in_call(
                self.namespace.definitions.module, self.namespace.variables, debugger.call
            )
        return self.namespace.scope()

    # ---- Taking text

    def feed(self, text: str) -> None:
        """One line, or several that were typed or pasted as a whole."""
        offer, self._offer = self._offer, []
        if not text and not self.pending and self.runner.is_attended:
            self._take_enter(offer)
            return
        for line in text.replace("\r\n", "\n").replace("\r", "\n").split("\n"):
            if self.is_over:
                return
            if command := self._command_in(line):
                self.flush()
                self._attempted = line
                with self.surviving():
                    self._commands.obey(self, *command)
            else:
                self.pending.append(line)
        with self.surviving():
            if is_complete("\n".join(self.pending)):
                self.flush()

    def _take_enter(self, offer: list[str]) -> None:
        if not offer and self.runner.stopped and self.runner.last_step:
            self.feed(self.runner.last_step)
        for text in offer:
            self.output.say(text, "aside")
            self.feed(text)

    def _command_in(self, line: str) -> tuple[str, str] | None:
        if found := COMMAND.fullmatch(line):
            return None if self._is_in_string() else (found[1], found[2])
        if any(each.strip() for each in self.pending):
            return None
        if found := _QUESTION.fullmatch(line) or _HELP.fullmatch(line):
            is_asked = found.re is _QUESTION or self._commands.command_meant(self, line)
            return ("help", found[1] or found[2] or "") if is_asked else None
        return (
            ("quit", "")
            if _EXIT.fullmatch(line) and self._commands.command_meant(self, line)
            else None
        )

    def _is_in_string(self) -> bool:
        """Or in a comment."""
        tokens = tokenize("\n".join(self.pending))
        return tokens.kinds[-2:-1] == [STRAY] and tokens.texts[-2].startswith(('"', "/*"))

    def flush(self) -> None:
        """Take what is pending as it stands."""
        text, self.pending = "\n".join(self.pending), []
        if text.strip():
            self._attempted = text
            with self.surviving():
                self._enter(self.parse(text))

    def parse(self, text: str) -> list[Entry]:
        before = self.namespace.source.text
        self.namespace.note_typed(Source(PROMPT, f"{before}{text}\n"))
        try:
            return parse_entries(self.namespace.source, len(before))
        except SourceError as error:
            worded = (
                each._replace(message=each.message.replace("end of the file", "end of the input"))
                for each in error.diagnostics
            )
            raise SourceError(*worded) from None

    @contextmanager
    def surviving(self) -> Iterator[None]:
        """Whatever goes wrong inside is reported, and the prompt goes on."""
        try:
            yield
        except SourceError as error:
            found = masked_in_scripts(error.diagnostics, self.namespace.program.sources.values())
            self._mistake("\n".join(map(str, found)))
            self._suggest(error)
        except offers.MissingImportError as error:
            self._mistake(f"error: {error}")
            self._make_offer([error.statement])
        except (UsageError, RunError) as error:
            self._mistake(f"error: {error}")
        except DataError as error:
            self.has_mistake = True
            self.output.judgement(error.judgement)
        except (KeyboardInterrupt, Interrupted):
            self.output.say("interrupted")
        except Exception as error:
            if os.environ.get("PYTTCN_TRACEBACK"):
                raise
            self.has_bug = True
            self.output.complain(
                f"internal error: {error.__cause__ or error!r}\nThis is a bug in pyttcn."
                " Set PYTTCN_TRACEBACK=1 to see where, and please report it."
            )

    def _mistake(self, text: str) -> None:
        self.has_mistake = True
        self.output.complain(text)

    def _suggest(self, error: SourceError) -> None:
        errors = [each for each in error.diagnostics if each.place.path == PROMPT]
        if not errors:
            return
        if command := self._commands.command_meant(self, self._attempted):
            self.output.say(f"for the command, write :{command}", "aside")
        elif imports := offers.imports_for(errors):
            self._make_offer(imports)
        elif not (self.runner.stopped or self.namespace.clauses or self._defines_routine()):
            self._make_offer(offers.component_for(errors))

    def _defines_routine(self) -> bool:
        return not ROUTINES.isdisjoint(tokenize(self._attempted).kinds)

    def _make_offer(self, lines: list[str]) -> None:
        if lines and self.runner.is_attended:
            self._offer = [*lines, self._attempted]
            words = " ".join(lines).removesuffix(";")
            self.output.say(f"press Enter for '{words}', and to try that again", "aside")
        elif lines and lines[0].startswith(":"):
            self.output.say(f"first type '{lines[0]}'", "aside")

    # ---- TTCN-3

    def _enter(self, entries: list[Entry]) -> None:
        """Definitions that come together may use one another. The first mistake ends the input."""
        for are_definitions, run in groupby(entries, self._is_definition):
            together = list(run)
            self._attempted = self._typed_from(together[0])
            if are_definitions and not any(map(self._names_a_local, together)):
                self.change(together)
                continue
            for entry in together:
                self._attempted = self._typed_from(entry)
                if not (are_definitions and self._try_to_define(entry)) and not self.run(entry):
                    return

    def _typed_from(self, entry: Entry) -> str:
        return self.namespace.source.text[entry.start :].rstrip()

    def _is_definition(self, entry: Entry) -> bool:
        node = entry.node
        return isinstance(node, d.Definition) and getattr(node, "kind", "") not in ("var", "timer")

    def _names_a_local(self, entry: Entry) -> bool:
        node = entry.node
        if not isinstance(node, d.TemplateDefinition) and getattr(node, "kind", "") != "const":
            return False
        scope = self.scope()
        local = {name for each in scope.chain() for name in each.names}
        local.update(scope.component.shape.members if scope.component else ())
        return any(isinstance(each, Name) and each.text in local for each in node.walk())

    def _try_to_define(self, entry: Entry) -> bool:
        """A constant or a template that needs a variable is declared as it is in a function."""
        is_doubtful = self._names_a_local(entry)
        try:
            self.change([entry])
        except SourceError:
            if not is_doubtful:
                raise
            return False
        return True

    def change(self, entries: Sequence[Entry] = (), paths: Sequence[str] = ()) -> None:
        namespace = self.namespace
        lost = namespace.change(entries, paths)
        if lost:
            names = ", ".join(each.name for each in lost)
            self.output.say(f"gone with their old type: {names}", "aside")
        now = [namespace.definitions.module.symbols.get(e.name, e) for e in namespace.clauses]
        is_own = (e.module.source.path == PROMPT for e in namespace.clauses)
        if any(
            own and a is not b for own, a, b in zip(is_own, namespace.clauses, now, strict=True)
        ):
            self.runner.end_live()
            namespace.clauses = []
            self.output.say("the component type has changed; :use it again", "aside")
        self.tell_of_warnings()

    def tell_of_warnings(self) -> None:
        for warning in self.namespace.take_warnings():
            self.output.complain(warning)

    def run(self, entry: Entry, *, as_text: bool = True) -> bool:
        """With `as_text`, a message is printed as its protocol writes it."""
        namespace, is_stopped = self.namespace, bool(self.runner.stopped)
        if not is_stopped:
            self.runner.ensure_live()
        line = compile_line(namespace.program, self.scope(), entry, namespace.variables)
        outcome = self.runner.perform(line.code.run, acts=line.role != "value")
        if not outcome.has_ended:
            return False
        if line.code.type is None:
            namespace.declare(line.code.declares, outcome.value)
        elif not entry.has_semicolon or line.role == "value":
            value, of, latest = outcome.value, line.code.type, self.runner.latest
            log = latest.message_log if latest else None
            text = message_text.text_of(namespace, value, of, log) if as_text else None
            self.output.say(text or indented(value, of, brief=True))
        if line.role != "value" and not outcome.has_failed and not is_stopped:
            namespace.journal.append(line)
        return not outcome.has_failed
