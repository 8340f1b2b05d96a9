"""Applies the entries of [MODULE_PARAMETERS], then each `-p`, to the default values."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from pyttcn.dsl.differences import Difference
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError, capped
from pyttcn.dsl.text.limits import MOST_ERRORS
from pyttcn.dsl.text.source import Source
from pyttcn.interpreter.configuration.expressions import NodeError, Parsed, located, parsed
from pyttcn.interpreter.configuration.model import Assignment, Configuration, Parameter
from pyttcn.interpreter.configuration.names import Names, NotLoadedError, steps_of
from pyttcn.interpreter.configuration.notation import (
    JOINABLE,
    TEXTS,
    Notation,
    described,
    with_omissions,
)
from pyttcn.interpreter.configuration.sections import parameter_name
from pyttcn.interpreter.configuration.templates import TemplateNotation
from pyttcn.interpreter.configuration.tokens import Cursor, Token, tokenize
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.values.matcher import OMIT
from pyttcn.interpreter.values.mechanisms import IfPresent
from pyttcn.interpreter.values.parts import probed
from pyttcn.interpreter.values.subtypes import violation
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import Unbound
from pyttcn.interpreter.values.updates import Patch, patched

_COMMAND_LINE = "-p"
_LANDMARK = re.compile(r'"(?:[^"\\]|\\.)*+"?|[\[\]]|[:&]?=', re.DOTALL)
_STRING = r'(?:"(?:[^"\\]|\\.|"")*"|char\s*\([^()]*\))'
_STRING_NOTATION = re.compile(rf"\s*{_STRING}(?:\s*&.*)?\s*", re.DOTALL)
_STRING_TEMPLATE = re.compile(
    r'\s*(?:omit\s*$|[?*]\s*(?:$|length|ifpresent)|pattern\s*["@]|(?:complement\s*)?\(\s*["!]'
    rf"|{_STRING}\s*(?:length|ifpresent))"
)


class Assignments:
    def __init__(
        self, configuration: Configuration, parameters: Sequence[Parameter], modules: Sequence[str]
    ) -> None:
        self._configuration = configuration
        self._parameters, self._modules = parameters, modules
        self._names = Names(parameters, modules)
        self._names.has_quadruples = configuration.dialect.follows(
            Difference.CHARACTER_BEYOND_UNICODE
        )
        self._last_set: dict[str, tuple[Parameter, Token]] = {}
        self._not_loaded: set[str] = set()

    def apply(self, overrides: Sequence[str]) -> dict[str, Any]:
        errors: list[Diagnostic] = []
        for assignment in self._configuration.assignments:
            try:
                self._assign(assignment)
            except SourceError as error:
                errors += error.diagnostics
                if self._names.size_limit.is_spent or len(errors) > MOST_ERRORS:
                    break
        if errors:
            raise SourceError(*self._masked(list(dict.fromkeys(capped(errors)))))
        override, overrides = "", [self._with_parameter(each) for each in overrides]
        try:
            for override in overrides:
                self._assign(_override(override))
            self._check_subtypes()
        except SourceError as error:
            first = error.diagnostics[0]
            if first.place.path != _COMMAND_LINE:
                raise SourceError(*self._masked(error.diagnostics)) from None
            # The subtypes are checked after the last one.
            text = next((e for e in (override, *overrides) if first.line in e.split("\n")), "")
            raise UsageError(self._about_override(first, text)) from None
        return self._names.values

    def _with_parameter(self, override: str) -> str:
        name, equals, value = override.partition("=")
        return self._names.of_key(name) + equals + value

    def _masked(
        self, errors: Sequence[Diagnostic], override: str = "", *secrets: str
    ) -> list[Diagnostic]:
        from pyttcn.interpreter.configuration.secret_parameters import declared, secret_values
        from pyttcn.interpreter.masking.quoting import masked_in_configuration

        configuration, parameters = self._configuration, self._parameters
        return masked_in_configuration(
            errors,
            [*configuration.sources, Source(_COMMAND_LINE, override)],
            configuration.macros,
            declared(parameters, self._modules),
            [*secrets, *secret_values(parameters, self._names.values)],
        )

    def _about_override(self, error: Diagnostic, text: str) -> str:
        """A key that lacks its 'O is still a key, and the log of a CI server keeps this."""
        from pyttcn.interpreter.masking.names import looks_secret
        from pyttcn.interpreter.masking.values import MASK

        found = _operator_in(text)
        start, end = found.span() if found else (len(text), len(text))
        name, value = text[:start], text[end:].strip()
        secret = value if looks_secret(name) or not name.strip() else ""
        (masked,) = self._masked([error], text, secret)
        shown, message = text[:end] + MASK if secret else masked.line, masked.message
        if found and error.place.line == 1 and error.place.column <= start:
            # A misspelt name does not tell whether its value is a secret.
            shown = name.rstrip()
        return f"-p {shown}: {message}"

    def _check_subtypes(self) -> None:
        """Only now, since several entries may build up one value."""
        for name, (parameter, token) in self._last_set.items():
            if reason := violation(self._names.values[name], parameter.type):
                raise token.error(f"{parameter.name}: {reason}")

    def _assign(self, assignment: Assignment) -> None:
        first = assignment.target[0]
        any_module = first.text == "*"
        target = parsed(assignment.target[2:] if any_module else assignment.target)
        with located(target):
            try:
                parameters, steps = self._names.find(target.node, any_module=any_module)
            except NotLoadedError as error:
                if first.source.path == _COMMAND_LINE:
                    raise
                # Suites share one file, and a run may load only some of their modules.
                if first.text not in self._not_loaded:
                    self._not_loaded.add(first.text)
                    message = f"{error}, so its parameters are left aside"
                    self._configuration.warn_at(first, message)
                return
            for parameter in parameters:
                self._set(parameter, steps, target, assignment)
                self._last_set[parameter.full_name] = parameter, first
        if len(steps) + 1 == len(steps_of(target.node)):
            for parameter in self._names.followers(parameters[0].name):
                self._set_if_it_fits(parameter, steps, target, assignment)

    def _set_if_it_fits(
        self,
        parameter: Parameter,
        steps: list[s.Name | s.Index],
        target: Parsed,
        assignment: Assignment,
    ) -> None:
        before = dict(self._names.values)
        with suppress(SourceError), located(target):
            self._set(parameter, steps, target, assignment)
            if not violation(self._names.values[parameter.full_name], parameter.type):
                return
        self._names.values = before

    def _set(
        self,
        parameter: Parameter,
        steps: list[s.Name | s.Index],
        target: Parsed,
        assignment: Assignment,
    ) -> None:
        notation = Notation(self._names)
        path, of, optional = notation.path(parameter.type, steps)
        tokens = assignment.value
        if tokens[0].kind == "argument":
            tokens = argument_tokens(tokens[0], of, parameter.is_template, optional)
        value = parsed(tokens)
        if parameter.is_template:
            typed = tokens[0].source.path == _COMMAND_LINE
            notation = TemplateNotation(self._names, value.source.text if typed else None)
        old = self._names.value(parameter)
        with located(value, f"{target.source.text.replace(' ', '')}: "):
            if assignment.operator.text == "&=":
                change = _appended(notation, probed(old, parameter.type, path), value.node, of)
            elif parameter.is_template and (braces := _before_ifpresent(value.node)):
                before = probed(old, parameter.type, path)
                change = IfPresent(patched(before, notation.change(braces, of), of, True))
            else:
                change = notation.change(value.node, of, optional=optional)
            for step in reversed(path):
                change = Patch([(step, change)])
            new = patched(old, change, parameter.type, parameter.is_template)
            changed = path if parameter.full_name in self._names.values else ()
            if parameter.omits:
                new = with_omissions(new, parameter.type, changed)
            self._names.values[parameter.full_name] = new


def _before_ifpresent(node: s.Node) -> s.Compound | None:
    """A `-` in these braces keeps what was there, as it does with no `ifpresent`."""
    match node:
        case s.Qualified(template=s.Compound() as braces, length=None):
            return braces if any(isinstance(e.value, s.NotUsed) for e in braces.entries) else None
    return None


def _appended(notation: Notation, old: Any, node: s.Node, of: Type) -> Any:
    if of.kind not in JOINABLE:
        raise NodeError(node, f"'&=' appends to a string or a list, not to {described(of)}")
    if isinstance(node, s.Compound) and any(entry.index for entry in node.entries):
        raise NodeError(node, "'&=' appends a list, which cannot have indices")
    new = notation.value(node, of)
    return new if isinstance(old, Unbound) or old is OMIT else notation.joined(of, old, new)


def _override(text: str) -> Assignment:
    """Its value stays one token until its type tells whether it needs quotes."""
    source = Source(_COMMAND_LINE, text)
    whole = Token("argument", text, source, 0, len(text))
    found = _operator_in(text)
    if not found or not text[: found.start()].strip():
        raise whole.error("expected NAME=VALUE")
    name = Source(_COMMAND_LINE, text[: found.start()])
    cursor = Cursor(whole, [each._replace(source=source) for each in tokenize(name)])
    target = parameter_name(cursor)
    cursor.expect("'='", "end")
    value = Token("argument", text[found.end() :], source, found.end(), len(text))
    return Assignment(target, Token("symbol", found[0], source, *found.span()), [value])


def _operator_in(text: str) -> re.Match[str] | None:
    """The key of a map may hold an operator too. If its bracket stays open, that is the fault."""
    depth, first = 0, None
    for found in _LANDMARK.finditer(text):
        depth += (found[0] == "[") - (found[0] == "]")
        if found[0] in ("=", ":=", "&="):
            if depth <= 0:
                return found
            first = first or found
    return first if depth else None


def argument_tokens(argument: Token, of: Type, is_template: bool, optional: bool) -> list[Token]:
    text = argument.text
    if of.kind in TEXTS and not (
        _STRING_NOTATION.fullmatch(text)
        or (is_template and _STRING_TEMPLATE.match(text))
        or (optional and text == "omit")
    ):
        quoted = text.replace("\\", "\\\\").replace('"', '""')
        return [argument._replace(kind="string", text=f'"{quoted}"')]
    if not text.strip():
        raise argument.error("expected a value after '='")
    return [argument._replace(kind="symbol")]
