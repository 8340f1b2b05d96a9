"""All that is loaded, defined and declared. A change that fails leaves it as it was."""

import os
from collections.abc import Sequence
from typing import NamedTuple

from pyttcn.dsl.checker.resolution.scope import Scope
from pyttcn.dsl.parser.parsing import Entry
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.text.reading import read_text
from pyttcn.dsl.text.source import Source
from pyttcn.interpreter.configuration.settings import Settings
from pyttcn.interpreter.debugger.execution import Execution, Interruption
from pyttcn.interpreter.debugger.frames import Holders
from pyttcn.interpreter.events import ControlFailed, Judgement
from pyttcn.interpreter.frontends.repl.definitions import Definitions
from pyttcn.interpreter.frontends.repl.loaded_modules import PROMPT, LoadedModules
from pyttcn.interpreter.frontends.repl.statements import Line, scope_at_prompt
from pyttcn.interpreter.masking.quoting import Text
from pyttcn.interpreter.masking.scripts import secrets_in_script
from pyttcn.interpreter.masking.signatures import Signatures
from pyttcn.interpreter.masking.values import MASK
from pyttcn.interpreter.reports.explanation import Explainer
from pyttcn.interpreter.reports.masking import Mask
from pyttcn.interpreter.session.loading import settings_of


class Options(NamedTuple):
    settings: Settings
    include: Sequence[str] = ()
    strict: bool = False
    parameters: Sequence[str] = ()
    patterns: Sequence[str] = ()
    verbosity: int = 0
    config: str | None = None
    sut: str | None = None
    """As the command line gave it; `settings` may have the configuration's."""

    def read_again(self) -> "Options":
        if self.config is None:
            return self
        kept = ("seed", "simulate", "loopback", "timeout", "tamper", "data", "stops_at_failure")
        given = {
            name: getattr(self.settings, name) for name in (*kept, "allow_commands", "dialect")
        }
        return self._replace(settings=settings_of(self.config, sut=self.sut, **given))

    def repeated(self, path: str, *, with_stand_in: bool) -> list[str]:
        """The options with which `ttcn run` runs that file as this session would."""
        settings = self.settings
        usual = os.path.realpath(os.path.join(os.path.dirname(path), "ttcn.cfg"))
        words = (
            ["-c", self.config] if self.config and os.path.realpath(self.config) != usual else []
        )
        words += [word for each in self.parameters for word in ("-p", each)]
        sut = settings.sut if with_stand_in else None
        if sut != settings.configuration.settings.get("sut"):
            words += ["--sut", sut or "none"]
        if settings.tamper and settings.tamper.path:
            words += ["--tamper", settings.tamper.path]
        words += [word for each in settings.dialect.defines for word in ("-D", each)]
        words += ["--titan"] * settings.dialect.titan
        return words + ["--simulate"] * settings.simulate + ["--loopback"] * settings.loopback


class DataError(Exception):
    """A constant, template or module parameter could not be worked out."""

    def __init__(self, judgement: Judgement) -> None:
        super().__init__(judgement.reason)
        self.judgement = judgement


class Namespace:
    def __init__(self, options: Options, interruption: Interruption, source: Source) -> None:
        self.options = options
        self.loaded = LoadedModules(options.include, options.strict, options.settings.dialect)
        self.program = self.loaded.program
        self.explainer = Explainer(self.program, Mask(self.program, options.settings.configuration))
        self.definitions = Definitions.none(options.settings.dialect)
        self.variables: Holders = {}
        self.clauses: list[Symbol] = []
        """The component type in use, and the system's if that is another."""
        self.journal: list[Line] = []
        self._interruption = interruption
        self._warnings_told = 0
        self.note_typed(source)

    def note_typed(self, source: Source) -> None:
        """Each text goes on from the last, so offsets into an earlier one still hold."""
        self.source = self.definitions.module.source = self.program.sources[PROMPT] = source

    def scope(self) -> Scope:
        runs_on, system, *_ = [*(each.type for each in self.clauses), None, None]
        return scope_at_prompt(self.definitions.module, self.variables, runs_on, system)

    def masked_code(self, text: str) -> str:
        """A part of a script, with no password or key that is written out in it."""
        signatures = Signatures([each.text for each in self.program.sources.values()])
        lines, secrets = text.split("\n"), Text(text, secrets_in_script(text, signatures))
        for at in range(len(lines)):
            for first, last in reversed(secrets.columns(at + 1)):
                lines[at] = lines[at][:first] + MASK + lines[at][last:]
        return self.explainer.clean_failure("\n".join(lines))

    def line_count(self, path: str) -> int:
        """Of the file as it was written, which a preprocessor may have changed."""
        source = self.program.sources.get(path)
        text = source.text if source and type(source) is Source else read_text(path)
        return len(text.removesuffix("\n").split("\n"))

    def change(
        self, entries: Sequence[Entry] = (), paths: Sequence[str] = (), modules: Sequence[str] = ()
    ) -> list[Symbol]:
        """Load files and enter definitions. Returns the variables that this has ended."""
        with self.loaded.atomically():
            if paths or modules or not entries:
                sut = self.options.settings.sut
                self.loaded.add(paths, [*modules, *([sut.partition(".")[0]] if sut else [])])
            changed = self.definitions.with_entries(entries, self.source, self.loaded)
            self._work_out_data()
        before, self.definitions = self.definitions.module.symbols, changed
        self.explainer.mask.refresh()
        starts = {each.start for each in entries}
        defined = {n for e in changed.entered if e.entry.start in starts for n in e.names}
        self.forget([each for each in self.variables if each.name in defined])
        old = {before[name] for name in changed.replaced}
        return self.forget([each for each in self.variables if _is_made_of(each.type, old)])

    def take_warnings(self) -> list[str]:
        """Those that have come up since the last call."""
        of_configuration = self.options.settings.configuration.warnings
        new = [*self.loaded.warnings, *map(str, of_configuration[self._warnings_told :])]
        self.loaded.warnings.clear()
        self._warnings_told = len(of_configuration)
        return new

    def _work_out_data(self) -> None:
        execution = Execution(self.program, self.options.settings, self._interruption)
        failures: list[Judgement] = []
        execution.events.on(ControlFailed, lambda event: failures.append(event.judgement))
        execution.begin(lambda session: session.prepare(self.options.parameters))
        if failures:
            raise DataError(failures[0])

    def declare(self, symbols: Sequence[Symbol], holders: Sequence[object]) -> None:
        names = {each.name for each in symbols}
        self.forget([each for each in self.variables if each.name in names])
        self.variables.update(zip(symbols, holders, strict=True))

    def forget(self, symbols: list[Symbol]) -> list[Symbol]:
        for each in symbols:
            del self.variables[each]
        return symbols

    def forget_references(self) -> list[Symbol]:
        """Timers, components and defaults end with the component that they belong to."""
        kinds = t.REFERENCES - {"behaviour"}
        return self.forget([each for each in self.variables if each.type.find(*kinds)])


def _is_made_of(of: t.Type, definitions: set[Symbol]) -> bool:
    """A definition that uses a replaced one is replaced too, so only arrays need looking into."""
    while of.symbol is None and (of.parent or of.kind == "array"):
        of = of.parent or of.element
    return of.symbol in definitions
