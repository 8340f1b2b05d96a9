"""Takes text as it is typed, and sends each part to where it belongs."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby

from pyttcn.dsl.checker.resolution.scope import Scope
from pyttcn.dsl.parser.parsing import Entry, IncompleteError, parse_entries
from pyttcn.dsl.parser.tokens import STRAY, tokenize
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax.nodes import Name
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.source import Source
from pyttcn.interpreter.debugger.execution import Interrupted, Interruption
from pyttcn.interpreter.errors import RunError, UsageError
from pyttcn.interpreter.frontends.repl.loaded_modules import PROMPT
from pyttcn.interpreter.frontends.repl.namespace import DataError, Namespace, Options
from pyttcn.interpreter.frontends.repl.output import Output
from pyttcn.interpreter.frontends.repl.runner import Runner
from pyttcn.interpreter.frontends.repl.statements import compile_line, scope_in_call
from pyttcn.interpreter.masking.quoting import masked_in_scripts
from pyttcn.interpreter.values.printing import indented

COMMAND = re.compile(r"\s*:(?!=)(\S*)\s*(.*?)\s*", re.DOTALL)


def is_complete(text: str) -> bool:
    """Whether more lines could not mend it."""
    if COMMAND.fullmatch(text):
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


class Shell:
    def __init__(self, options: Options, obey: Callable[["Shell", str, str], None]) -> None:
        """`obey` carries out a command, given its name and the rest of its line."""
        self.output = Output()
        self.interruption = Interruption()
        namespace = Namespace(options, self.interruption, Source(PROMPT, ""))
        self.runner = Runner(namespace, self.output, self.interruption)
        self.output.explainer = namespace.explainer
        self.pending: list[str] = []
        """The lines of something that is not complete yet."""
        self.saved: set[str] = set()
        self.is_over = False
        self.has_mistake = False
        self.has_bug = False
        self._obey = obey

    @property
    def namespace(self) -> Namespace:
        return self.runner.namespace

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
        for line in text.replace("\r\n", "\n").replace("\r", "\n").split("\n"):
            if self.is_over:
                return
            if (command := COMMAND.fullmatch(line)) and not self._is_in_string():
                self.flush()
                with self.surviving():
                    self._obey(self, command[1], command[2])
            else:
                self.pending.append(line)
        with self.surviving():
            if is_complete("\n".join(self.pending)):
                self.flush()

    def _is_in_string(self) -> bool:
        """Or in a comment."""
        tokens = tokenize("\n".join(self.pending))
        return tokens.kinds[-2:-1] == [STRAY] and tokens.texts[-2].startswith(('"', "/*"))

    def flush(self) -> None:
        """Take what is pending as it stands."""
        text, self.pending = "\n".join(self.pending), []
        if text.strip():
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

    # ---- TTCN-3

    def _enter(self, entries: list[Entry]) -> None:
        """Definitions that come together may use one another. The first mistake ends the input."""
        for are_definitions, run in groupby(entries, self._is_definition):
            together = list(run)
            if are_definitions and not any(map(self._names_a_local, together)):
                self.change(together)
                continue
            for entry in together:
                if not (are_definitions and self._try_to_define(entry)) and not self._run(entry):
                    return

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

    def _run(self, entry: Entry) -> bool:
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
            self.output.say(indented(outcome.value, line.code.type, brief=True))
        if line.role != "value" and not outcome.has_failed and not is_stopped:
            namespace.journal.append(line)
        return not outcome.has_failed
