"""Checks a file that is being edited. A change inside one routine's body costs only that body.

After `edit`, everything is as a new `Analysis` of the same text would have it. The errors are
those of `ttcn check`, except that one error hides fewer others: a routine with a syntax error in
its body keeps its header, so its callers are still checked.
"""

from __future__ import annotations

import re

import networkx

from pyttcn.dsl.checker import passes
from pyttcn.dsl.editing.incremental.edits import Edit, offset_of
from pyttcn.dsl.editing.incremental.error_recovery import blank, end_of_body, recover, within
from pyttcn.dsl.editing.incremental.imports import KeepingProject
from pyttcn.dsl.editing.incremental.parts import Body, Headers, Part, has_body
from pyttcn.dsl.modules.workspace import File, Workspace
from pyttcn.dsl.parser.parsing import parse
from pyttcn.dsl.parser.tokens import tokenize
from pyttcn.dsl.parser.unclosed_blocks import BY_INDENTATION
from pyttcn.dsl.semantics.symbols import Module
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.dsl.text.source import Source

_NAMES_A_LINE = re.compile(r"\bline \d")


class Analysis:
    def __init__(self, workspace: Workspace, file: File, earlier: Analysis | None = None) -> None:
        """Check one file of a workspace. Unchanged imports are taken from `earlier`."""
        self.workspace, self.source = workspace, file.source
        # Offsets in a preprocessed text are not those of the edit.
        self._is_editable = type(file.source) is Source
        self.project: KeepingProject = KeepingProject(
            workspace, file, earlier.project if earlier else None
        )
        self._syntax_errors = self._parse(file)
        # Where a brace is missing, the bodies are not those that their author means.
        self._is_editable &= not any(BY_INDENTATION in e.message for e in self._syntax_errors)
        emptied = self._recover(file) if self._syntax_errors else set()
        self._check(emptied)
        self._is_editable &= not self.project.circle and _has_titans_strings(
            self.source.text, [node for part in self._parts for node in part.nodes]
        )

    @property
    def modules(self) -> list[Module]:
        """The file's modules, with every offset in their syntax trees up to date."""
        for body in self._bodies:
            body.settle()
        return self._modules

    @property
    def diagnostics(self) -> list[Diagnostic]:
        found = [*self._syntax_errors, *(e for each in self._bodies for e in each.syntax_errors)]
        return sorted({*found, *(each for module in self._modules for each in module.diagnostics)})

    @property
    def _parts(self) -> list[Part]:
        return [*self._headers, *self._bodies]

    def _parse(self, file: File) -> list[Diagnostic]:
        self._modules = self.project.modules_of(file)
        others = {each for module in self._modules for each in module.diagnostics}
        return [each for each in self.project.diagnostics(file) if each not in others]

    def _recover(self, file: File) -> set[int]:
        source, text = self.source, self.source.text
        recovered = recover(source) if type(source) is Source else None
        if recovered is None or recovered.text == text:
            return set()
        self._is_editable &= not recovered.was_unclosed
        self.project = KeepingProject(self.workspace, file, self.project)
        source.text = recovered.text
        try:
            remaining = self._parse(file)
        finally:
            source.text = text
        known = {each.place for each in recovered.errors}
        errors = [*recovered.errors, *(each for each in remaining if each.place not in known)]
        self._syntax_errors = _quoting(source, errors)
        for module in self._modules:
            module.diagnostics = _quoting(source, module.diagnostics)
        return recovered.emptied

    def _check(self, emptied: set[int]) -> None:
        self._headers = [Headers(each) for each in self._modules]
        for headers in self._headers:
            headers.check()
        for headers in self._headers:
            # Checking one module may have deferred something of another.
            headers.deferred += headers.module.deferred
            headers.module.deferred = []
        circle = [
            module for each in self.project.circle for module in self.project.modules_of(each)
        ]
        passes.check([*self._modules, *circle])
        symbols = [each for module in [*self._modules, *circle] for each in module.symbols.values()]
        self._bodies: list[Body] = []
        for symbol in symbols:
            symbol.is_pure = False
            if symbol.module in self._modules and has_body(symbol):
                assert isinstance(symbol.node, d.Routine) and symbol.node.body
                start, end = symbol.node.body.start, symbol.node.body.end
                errors = within(self._syntax_errors, self.source, start, end)
                self._bodies.append(Body(symbol, errors, start in emptied))
        claimed = {each for body in self._bodies for each in body.syntax_errors}
        self._syntax_errors = [each for each in self._syntax_errors if each not in claimed]
        for part in self._parts:
            part.check_late()
        for headers in self._headers:
            headers.index(headers.module.syntax, {id(each.node) for each in self._bodies})
        self._in_headers = {id(node) for each in self._headers for node in each.nodes}
        for body in self._bodies:
            body.index(body.node, self._in_headers)
        self._assemble()

    def _assemble(self) -> None:
        for module in self._modules:
            module.uses, module.compounds, module.diagnostics = [], [], []
        for part in self._parts:
            part.module.uses += part.uses
            part.module.compounds += part.compounds
            part.module.diagnostics += part.errors + part.late_errors

    def edit(self, text: str) -> bool:
        """Take the file's new text. After False, this analysis is good only as an `earlier` one."""
        if text == self.source.text:
            return self._is_editable
        self.project.outdate(self.source.path)
        change = Edit.between(self.source, Source(self.source.path, text))
        self._is_editable = self._is_editable and self._replace_body(change)
        return self._is_editable

    def _replace_body(self, change: Edit) -> bool:
        around = (e for e in self._bodies if e.node.start < change.start <= change.end < e.node.end)
        old = next(around, None)
        if old is None or (change.moves_lines and self._depends_on_lines(old)):
            return False
        routine = old.routine.node
        assert isinstance(routine, d.Routine)
        parsed = _parse_body(change.after, routine, old.node.start, old.node.end + change.growth)
        if parsed is None:
            return False
        node, errors = parsed
        routine.body = node or d.RoutineBody(old.node.start, old.node.end + change.growth, [], [])
        self._move(change, old)
        new = self._bodies[self._bodies.index(old)] = Body(old.routine, errors, node is None)
        new.index(new.node, self._in_headers)
        if not self._check_callers(new):
            return False
        self._assemble()
        return True

    def _depends_on_lines(self, edited: Body) -> bool:
        own = {*edited.errors, *edited.syntax_errors}
        messages = (each.message for each in self.diagnostics if each not in own)
        return "__LINE__" in self.source.text or any(map(_NAMES_A_LINE.search, messages))

    def _move(self, change: Edit, edited: Body) -> None:
        self.source = change.after
        self._syntax_errors = change.moved(self._syntax_errors)
        for part in self._parts:
            part.module.source = change.after
            if part is not edited:
                part.errors = change.moved(part.errors)
                part.late_errors = change.moved(part.late_errors)
        for headers in self._headers:
            change.move_nodes(headers.nodes)
        for body in self._bodies:
            if body is not edited:
                body.move(change)

    def _check_callers(self, edited: Body) -> bool:
        """Whether all that can reach the routine is still free of side effects where it must be."""
        owners: dict[object, Part] = {each.routine: each for each in self._bodies}
        headers = {each.module: each for each in self._headers}
        callers: networkx.DiGraph[Part] = networkx.DiGraph()
        callers.add_node(edited)
        for part in self._parts:
            # A default value belongs to the headers, and is evaluated for whoever calls.
            callers.add_edge(headers[part.module], part)
            for symbol in part.called:
                symbol.is_pure = False
                if owner := owners.get(symbol) or headers.get(symbol.module):
                    callers.add_edge(owner, part)
        for part in (edited, *networkx.descendants(callers, edited)):
            part.check_late()
            if part.late_errors:
                # Their wording quotes checked trees, whose offsets an edit does not move.
                return False
        return True


def _parse_body(
    source: Source, routine: d.Routine, start: int, end: int
) -> tuple[d.RoutineBody | None, list[Diagnostic]] | None:
    """The body if it parses, and its errors. None if the edit may reach beyond the body."""
    if end_of_body(tokenize(source.text[start:end]), 0) != end - start:
        return None
    alone = Source(
        source.path, blank(source.text[: routine.start]) + source.text[routine.start : end]
    )
    parsed = parse(alone)
    errors = _quoting(source, within(parsed.diagnostics, source, start, end))
    match parsed.modules[0].definitions:
        case [d.Routine(body=d.RoutineBody() as body)] if (body.start, body.end) == (start, end):
            nodes = [each for each in body.walk() if isinstance(each, s.Node)]
            return (body, errors) if _has_titans_strings(alone.text, nodes) else None
        case [d.Broken()] if errors and '\\"' not in alone.text:
            return None, errors
    return None


def _has_titans_strings(text: str, nodes: list[s.Node]) -> bool:
    """A file that parses only with the standard's strings cannot be parsed piece by piece."""
    if '\\"' not in text:
        return True
    tokens = tokenize(text)
    spans = set(zip(tokens.starts, tokens.ends, strict=True))
    return all((each.start, each.end) in spans for each in nodes if isinstance(each, s.Literal))


def _quoting(source: Source, errors: list[Diagnostic]) -> list[Diagnostic]:
    """The errors, each with its line as the user wrote it."""
    return [each._replace(line=source.line_at(offset_of(source, each))) for each in errors]
