"""Checks a file in parts that can be replaced: each routine's body, and all the rest."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.resolution.scope import Scope
from pyttcn.dsl.checker.rules import labels
from pyttcn.dsl.editing.incremental.edits import Edit
from pyttcn.dsl.semantics.symbols import Module, Symbol, Target
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax.nodes import Name, Node
from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.dsl.text.limits import TOO_DEEP


class Part:
    """What the checker added to a module while it was at this part."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self.uses: list[tuple[Name, Target]] = []
        self.compounds: list[Any] = []
        self.deferred: list[Any] = []
        self.errors: list[Diagnostic] = []
        self.late_errors: list[Diagnostic] = []
        """Those of the deferred checks, which alone can look into the bodies of other routines."""
        self.nodes: list[Node] = []
        self.called: set[Symbol] = set()

    @contextmanager
    def recording(self, errors: list[Diagnostic]) -> Iterator[None]:
        module = self.module
        before = module.uses, module.compounds, module.deferred, module.diagnostics
        module.uses, module.compounds, module.deferred = self.uses, self.compounds, self.deferred
        module.diagnostics = errors
        try:
            yield
        finally:
            module.uses, module.compounds, module.deferred, module.diagnostics = before

    def check_late(self) -> None:
        self.late_errors = []
        with self.recording(self.late_errors):
            for deferred in self.deferred:
                with Scope(self.module).recovering():
                    deferred()

    def index(self, root: Node, others: set[int]) -> None:
        """List the nodes, so that an edit can move them without walking the tree.

        `others` holds the identities of the nodes that belong to another part.
        """
        found: dict[int, Node] = {}
        # The checker parses selection expressions by itself, so not every name is in the tree.
        pending: list[Any] = [root, *(name for name, _ in self.uses)]
        while pending:
            each = pending.pop()
            if isinstance(each, Node):
                if id(each) not in others and id(each) not in found:
                    found[id(each)] = each
                    pending += vars(each).values()
            elif type(each) in (list, tuple):
                pending += each
        self.nodes = list(found.values())
        self.called = {
            symbol
            for name, symbol in self.uses
            if isinstance(symbol, Symbol)
            and symbol.storage == "global"
            and name is not symbol.name_node
        }


class Headers(Part):
    """All of a module but the bodies of its routines."""

    def check(self) -> None:
        module = self.module
        self.uses, self.compounds, self.errors = module.uses, module.compounds, module.diagnostics
        self.deferred = module.deferred
        for symbol in module.symbols.values():
            with _guarded(symbol):
                if not has_body(symbol):
                    definitions.define(symbol)
                    continue
                for formal in definitions.declare(symbol).parameters:
                    with symbol.scope.recovering():
                        definitions.default_of(formal, formal.node)
            symbol.stage = "defined"
        for of in module.types:
            with Scope(module).recovering():
                _ = of.own_constraints
        # These have to wait for the bodies.
        module.deferred = []


class Body(Part):
    def __init__(self, routine: Symbol, syntax_errors: list[Diagnostic], is_empty: bool) -> None:
        """`is_empty` says that the body could not be parsed, and its node holds nothing."""
        super().__init__(routine.module)
        assert isinstance(routine.node, d.Routine) and routine.node.body
        self.routine, self.node = routine, routine.node.body
        self.syntax_errors = syntax_errors
        self._lag = 0
        routine.body = None
        if not is_empty:
            routine.stage = "declared"
            with self.recording(self.errors), _guarded(routine):
                definitions.define(routine)
                labels.check(self.module)
        routine.stage = "defined"

    def index(self, root: Node, others: set[int]) -> None:
        super().index(root, others)
        start, end = self.node.start, self.node.end
        self._inner = [each for each in self.nodes if start < each.start < end]
        # The braces, and the names in selection expressions, which may be those of a group.
        self._outer = [each for each in self.nodes if not start < each.start < end]

    def move(self, change: Edit) -> None:
        """Follow an edit elsewhere. What is between the braces waits for `settle`."""
        self._lag += change.growth if self.node.start >= change.end else 0
        self.syntax_errors = change.moved(self.syntax_errors)
        change.move_nodes(self._outer)

    def settle(self) -> None:
        lag, self._lag = self._lag, 0
        for node in self._inner if lag else ():
            node.start += lag
            node.end += lag


def has_body(symbol: Symbol) -> bool:
    return isinstance(symbol.node, d.Routine) and symbol.node.body is not None


@contextmanager
def _guarded(symbol: Symbol) -> Iterator[None]:
    try:
        yield
    except RecursionError:
        Scope(symbol.module).report(symbol.name_node, f"{symbol} is {TOO_DEEP}")
