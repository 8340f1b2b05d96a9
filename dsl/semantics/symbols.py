"""What names stand for."""

from __future__ import annotations

from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from pyttcn.dsl.dialect import STANDARD
from pyttcn.dsl.semantics.types import FAULTY, Type
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax.nodes import Name, Node
from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.dsl.text.source import Source

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping

    from pyttcn.dsl.semantics.checked import Block, Expression

ROUTINES = frozenset({"function", "altstep", "testcase"})
_IN_WORDS = {
    "const": "constant",
    "var": "variable",
    "modulepar": "module parameter",
    "testcase": "test case",
    "external const": "external constant",
}


class Symbol:
    """A definition, a declaration or a formal parameter.

    A module's definitions start with only a name; `checker.definitions` fills in the rest on
    first need, so that an imported module costs only what is used of it.
    """

    type: Type = FAULTY
    """Of the value, the template or the result; for a type definition, that type."""
    is_template = False
    restriction: str | None = None
    findings: Mapping[str, bool] = MappingProxyType({})
    """For each restriction asked of a template's body, whether it is sure to be kept."""
    modifiers: frozenset[str] = frozenset()
    direction = "in"
    value: Expression | None = None
    """The initial value, the template's body, or a parameter's default."""
    parameters: tuple[Symbol, ...] = ()
    runs_on: Type | None = None
    runs_on_self = False
    """For a behaviour type: it takes whatever can run on the component that makes the reference."""
    mtc: Type | None = None
    system: Type | None = None
    exceptions: tuple[Type, ...] = ()
    body: Block | None = None
    base: Symbol | None = None
    """The template that it modifies."""
    selection: Expression | None = None
    """For a test case: the list of conditions on the PICS that select it."""
    selection_texts: tuple[str, ...] = ()
    is_external = False
    is_referenced = False
    """Passed somewhere as an `out` or `inout` argument."""
    is_assigned = False
    refers_to_own_part = False
    is_consulted = False
    """Its value or its body was looked into for the sake of another definition."""
    is_pure = False
    """Known to have no side effect."""
    groups: tuple[d.Group, ...] = ()
    enclosing: Symbol | None = None
    """The routine, template or component type that it is declared in."""
    stage = "named"
    """named, declaring, declared, defining or defined."""
    scope: Any = None
    """The checker's scope that it is defined in."""

    def __init__(self, kind: str, name: Name, module: Module, node: Node, storage: str) -> None:
        self.kind = kind
        """The keyword that defines it, or "parameter"."""
        self.name = name.text
        self.name_node = name
        self.module = module
        self.node = node
        self.facts: dict[str, Any] = {}
        """What the code generator has found out about it."""
        self.types: list[Type] = []
        """Those that a type definition made, nested ones included."""
        self.storage = storage
        """global, component or local."""

    @property
    def qualified_name(self) -> str:
        return f"{self.module.name}.{self.name}"

    @property
    def attributes(self) -> tuple[d.Attribute, ...]:
        return getattr(self.node, "attributes", ())

    @property
    def visibility(self) -> str:
        return getattr(self.node, "visibility", "") or "public"

    @property
    def is_deferred(self) -> bool:
        return "@lazy" in self.modifiers or "@fuzzy" in self.modifiers

    @property
    def is_control(self) -> bool:
        return self.kind == "function" and (self.name == "control" or "@control" in self.modifiers)

    def __str__(self) -> str:
        if self.name == "control":
            return "the control part"
        what = _IN_WORDS.get(self.kind, self.kind)
        template = (
            "template " if self.is_template and self.kind not in ("template", "function") else ""
        )
        return f"the {template}{what} {self.name}"


class Module:
    def __init__(self, syntax: d.Module, source: Source, strict: bool) -> None:
        self.syntax = syntax
        self.source = source
        self.mentions_omit = "plicit omit" in source.text
        self.mentions_encode = "encode" in source.text
        """If not, no search for the attribute `optional`, or for `encode`, is needed."""
        self.strict = strict
        self.dialect = STANDARD
        self.written_name = syntax.name.text
        self.name = self.written_name
        """Unique in the program: see `libraries.hidden`."""
        self.is_library = False
        self.is_named_like_library = False
        self.importable: Callable[[], dict[str, Source]] = dict
        """The user's modules, nearest first. Their files are read only to suggest an import."""
        self.symbols: dict[str, Symbol] = {}
        self.groups: list[tuple[d.Group, ...]] = []
        """Each group, after the groups that it is in."""
        self.imports: list[d.Import] = []
        self.friends: set[str] = set()
        self.peers: dict[str, Module] = {}
        """The modules that its import statements name."""
        self.imported: dict[str, list[Symbol]] | None = None
        """What each name stands for. `import_of` also has what needs its module's name."""
        self.prefixes: dict[str, Module] = {}
        """The imported modules, by the name that they have here."""
        self.import_of: dict[Symbol, d.Import] = {}
        self.broken_names: set[str] = set()
        """Names that a definition with a syntax error may have defined."""
        self.lost_an_import = False
        self.classes: set[str] = set()
        """Its own and the imported ones, which cannot be used."""
        self.asn1_imports: list[str] = []
        """Those whose files were not found."""
        self.is_asn1 = False
        self.anytype: Type | None = None
        self.types: list[Type] = []
        """Those that its type definitions made, nested ones included."""
        self.diagnostics: list[Diagnostic] = []
        self.refusals = 0
        """How many constructs were given up on, with or without an error of their own."""
        self.uses: list[tuple[Name, Any]] = []
        """Each name that was resolved, with its `Target`."""
        self.compounds: list[tuple[Node, Type]] = []
        """Each expression in braces, with its type."""
        self.deferred: list[Any] = []
        """Checks that wait until every definition is known."""

    def hides(self, other: Module) -> bool:
        """A user's names win over a library's, so that a library can grow and break nobody."""
        return other.is_library and not self.is_library


Target = Symbol | Module | tuple[Type, str]
"""What a name stands for. A field or a label comes with its type."""
