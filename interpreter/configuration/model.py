"""What a configuration says."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from pyttcn.dsl.dialect import STANDARD
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.limits import MOST_ERRORS, TOO_MANY_WARNINGS
from pyttcn.dsl.text.source import Place, Source
from pyttcn.interpreter.configuration.tokens import Token
from pyttcn.interpreter.values.types import Type


class Parameter(NamedTuple):
    """A module parameter that the program declares."""

    module: str
    name: str
    type: Type
    is_template: bool
    default: Callable[[], Any]
    """Gives the default value, or UNBOUND."""
    is_library: bool = False
    omits: bool = True
    """Whether an optional field that no entry gives a value is omitted."""

    @property
    def full_name(self) -> str:
        return f"{self.module}.{self.name}"


class Assignment(NamedTuple):
    """An entry of [MODULE_PARAMETERS]. Its value cannot be read until its type is known."""

    target: list[Token]
    operator: Token
    value: list[Token]


class Execution(NamedTuple):
    """An entry of [EXECUTE]."""

    module: str
    name: str
    """A test case, "control" or "*"."""
    place: Place
    line: str

    def diagnostic(self, message: str) -> Diagnostic:
        return Diagnostic(self.place, message, self.line, len(self.module))


class PortSetting(NamedTuple):
    component: str
    port: str
    name: str
    value: str
    component_token: Token
    port_token: Token


class Configuration:
    def __init__(self) -> None:
        self.settings: dict[str, str] = {}
        """The entries of [PYTTCN]."""
        self.dialect = STANDARD
        """That of the run, in which its values are read."""
        self.setting_names: dict[str, Token] = {}
        self.execute: list[Execution] = []
        self.assignments: list[Assignment] = []
        self.port_entries: list[PortSetting] = []
        self.sources: list[Source] = []
        """The files that were read."""
        self.macros: dict[str, str] = {}
        """The macros and environment variables that were used."""
        self.left_aside: list[str] = []
        """The names of the sections that mean nothing here."""
        self.warnings: list[Diagnostic] = []
        """`Session.prepare` may add to these."""

    @property
    def has_too_many_warnings(self) -> bool:
        return len(self.warnings) > MOST_ERRORS

    def refusal(self, *errors: Diagnostic) -> SourceError:
        """Every error in a configuration leaves by this, so that none quotes a secret."""
        return SourceError(*self.masked(errors))

    def masked(self, found: Sequence[Diagnostic]) -> list[Diagnostic]:
        from pyttcn.interpreter.masking.quoting import masked_in_configuration

        return masked_in_configuration(found, self.sources, self.macros)

    def warn(self, warning: Diagnostic) -> None:
        if len(self.warnings) == MOST_ERRORS:
            warning = warning._replace(message=TOO_MANY_WARNINGS)
        if not self.has_too_many_warnings and warning not in self.warnings:
            self.warnings.append(warning)

    def warn_at(self, name: Token, message: str) -> None:
        """About an entry. Its value is not quoted: every run logs this, and it may be a secret."""
        warning = name.diagnostic(message, "warning")
        if self.has_too_many_warnings:
            return
        if not re.fullmatch(r"[\w\s.*\[\]]*", warning.line.partition("=")[0]):
            (warning,) = self.masked([warning])
        head, operator, _ = warning.line.partition("=")
        line = f"{head}= ..." if operator else head
        self.warn(warning._replace(line=line if warning.place.column <= len(head) else ""))

    def port_settings(
        self, component_names: Sequence[str], port_names: Sequence[str]
    ) -> dict[str, str]:
        """The entries of [TESTPORT_PARAMETERS] for a port that goes by these names.

        The entry that names the port most exactly wins; then one that names the component; then
        the last.
        """
        ports = {"*", *port_names, *(name.partition("[")[0] for name in port_names)}
        entries = [
            entry
            for entry in self.port_entries
            if entry.port in ports and entry.component in ("*", *component_names)
        ]
        entries.sort(key=lambda each: (each.port != "*", "[" in each.port, each.component != "*"))
        return {entry.name: entry.value for entry in entries}
