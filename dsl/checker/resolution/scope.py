"""Where in a module the checker is: the names in sight, and what may be written there."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Protocol

from pyttcn.dsl.differences import Difference
from pyttcn.dsl.parser.dialect import refusal
from pyttcn.dsl.semantics.symbols import Module, Symbol
from pyttcn.dsl.semantics.types import Type
from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.dsl.text.fixes import Cure
from pyttcn.dsl.text.limits import MOST_ERRORS, TOO_MANY_ERRORS

FindsCure = Callable[[], Cure | None]
"""It is called only to report: a correct program, too, raises refusals in search of a type."""

_UNTIL_REACHED = "--titan accepts this until it is reached"


class Span(Protocol):
    start: int
    end: int


class Refusal(Exception):
    """Gives up on the statement or definition at hand. With no message, it was said before."""

    def __init__(self, at: Span, message: str = "", cure: FindsCure | None = None) -> None:
        super().__init__(message)
        self.at = at
        self.message = message
        self.cure = cure


class Untyped(Refusal):
    """The expression has a type only where its context gives it one."""


class Unsupported(Refusal):
    """It is no error until it is reached: see `rules.unsupported`."""


class Scope:
    def __init__(self, module: Module) -> None:
        self.module = module
        self.outer: Scope | None = None
        self.names: dict[str, Symbol] = {}
        self.owner: Symbol | None = None
        """The definition that is being checked."""
        self.routine: Symbol | None = None
        self.component: Type | None = None
        self.implicit_omit = module.dialect.implicit_omit
        self.omitting_fields: frozenset[str] = frozenset()
        """The fields for which "implicit omit" is given by name."""
        self.jumps: frozenset[str] = frozenset()
        """Which of break, continue and repeat have somewhere to go."""
        self.labels: frozenset[str] = frozenset()
        self.entered: frozenset[object] = frozenset()
        """The parts of the definition that are being checked for a reference to them."""
        self.explains = False
        """Whether a failure here should show the mismatches that led to it."""
        self.called: tuple[Type, Symbol | None] | None = None
        """In the response part of a call: its signature and its timer."""
        self.attempts: dict[object, int] = {}
        """How often each expression of the definition was checked, in search of its type."""
        self.unsupported: list[Unsupported] = []
        """Those met in the definition, until the construct that holds them is replaced."""

    def nested(self) -> Scope:
        inner = object.__new__(type(self))  # Several times faster than `copy`.
        inner.__dict__ = self.__dict__.copy()
        inner.outer, inner.names = self, {}
        return inner

    def chain(self) -> Iterator[Scope]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.outer

    def find_local(self, name: str) -> Symbol | None:
        """A name of this module or of the component, but no imported one."""
        scope: Scope | None = self
        while scope:
            if name in scope.names:
                return scope.names[name]
            scope = scope.outer
        return self.member(name) or self.module.symbols.get(name)

    def member(self, name: str) -> Symbol | None:
        """The component's, unless that is a library's and the user has defined the name too."""
        found = self.component.shape.members.get(name) if self.component else None
        if found is None or found.name != name:
            return None
        if self.module.hides(found.module):
            imported = (self.module.imported or {}).get(name, ())
            if name in self.module.symbols or any(not e.module.is_library for e in imported):
                return None
        return found

    def add(self, symbol: Symbol) -> None:
        # Clause 5.2.2: no name may be used again in an inner scope.
        own, earlier = self.module, self.find_local(symbol.name)
        module = own if symbol.name == own.written_name else own.prefixes.get(symbol.name)
        if earlier and not own.hides(earlier.module):
            self.report(symbol.name_node, already_defined(symbol.name, earlier, own))
        elif module and not own.hides(module):
            message = f"{symbol.name} is already the name of a module"
            self.report_unless_titan(Difference.REUSED_NAME, symbol.name_node, message)
        symbol.enclosing = self.routine or self.owner
        self.names[symbol.name] = symbol
        self.module.uses.append((symbol.name_node, symbol))

    def text(self, at: Span) -> str:
        """The source text, short enough for a message."""
        text = " ".join(self.module.source.text[at.start : min(at.end, at.start + 2000)].split())
        return text if len(text) <= 60 else f"{text[:57]}..."

    @property
    def has_too_many_errors(self) -> bool:
        return len(self.module.diagnostics) > MOST_ERRORS

    def report(self, at: Span, message: str, cure: FindsCure | None = None) -> None:
        if self.has_too_many_errors:
            return
        if len(self.module.diagnostics) == MOST_ERRORS:
            message, cure = TOO_MANY_ERRORS, None
        found = Diagnostic.at(self.module.source, at.start, at.end, message)
        found = found.cured(cure() if cure else None)
        if found not in self.module.diagnostics:
            self.module.diagnostics.append(found)

    def dialect(self, at: Span, what: str) -> None:
        """Note something that only Titan and pyttcn accept."""
        if self.module.strict:
            self.report(at, refusal(what))

    def follows(self, difference: Difference) -> bool:
        """Whether Titan's side is taken in this."""
        return self.module.dialect.follows(difference)

    def require_titan(self, difference: Difference, at: Span, message: str) -> None:
        """Refuse something that only Titan accepts, unless its side is taken."""
        if not self.follows(difference):
            raise Refusal(at, message, titan_accepts)

    def report_unless_titan(self, difference: Difference, at: Span, message: str) -> None:
        if not self.follows(difference):
            self.report(at, message, titan_accepts)

    def not_supported(self, at: Span, what: str) -> Refusal:
        if self.follows(Difference.UNSUPPORTED_UNTIL_REACHED):
            return Unsupported(at, f"not supported: {what}")
        return Refusal(at, f"not supported: {what}", lambda: Cure(_UNTIL_REACHED))

    def recovering(self) -> Scope:
        """Report a refusal from inside, and go on. Each statement does so, so nothing is made."""
        return self

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, refused: BaseException | None, traceback: object) -> bool:
        if refused is None or not isinstance(refused, Refusal):
            return False
        if isinstance(refused, Unsupported):
            self.unsupported.append(refused)
            return True
        self.module.refusals += 1
        if refused.message:
            self.report(refused.at, refused.message, refused.cure)
        return True


def titan_accepts() -> Cure:
    return Cure("--titan accepts this")


def also_lifted(refused: Refusal) -> Refusal:
    """The same error, which says after its own cure that --titan would lift it."""

    def both() -> Cure:
        own, lifted = refused.cure and refused.cure(), titan_accepts()
        return own._replace(words=f"{own.words}; {lifted.words}") if own else lifted

    return Refusal(refused.at, refused.message, both)


def already_defined(name: str, earlier: Symbol, seen_from: Module) -> str:
    place = earlier.module.source.place(earlier.name_node.start)
    where = f"on line {place.line}" if earlier.module is seen_from else f"at {place}"
    return f"{name} is already the name of {str(earlier).removesuffix(f' {name}')} {where}"


def counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"
