"""Compiled units, loaded into one namespace and ready to run."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from pyttcn.dsl.modules.libraries import hidden
from pyttcn.dsl.text.converted import ConvertedSource
from pyttcn.dsl.text.source import Place, Source
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.events import Arguments, Frame, title_of
from pyttcn.interpreter.masking.patterns import SecretPatterns
from pyttcn.interpreter.runtime import stack
from pyttcn.interpreter.runtime.component import Behaviour
from pyttcn.interpreter.runtime.vocabulary import vocabulary
from pyttcn.interpreter.values.types import BUILT_IN, Type
from pyttcn.interpreter.values.unbound import UNBOUND, Unbound, UnboundError

CompiledUnit = dict[str, Any]
"""The code of modules that import one another, and the facts about them, as plain data."""

_TYPE_REFERENCES = ("parent", "element", "key", "provider")
_TYPE_MAPS = ("fields", "ports")
_OWN_FACTS = frozenset(
    {"kind", "name", "identity", "names", "parent", "encodings", "variants", "own_constraints"}
)

Delivered = dict[tuple[str, ...], tuple[Type, frozenset[str]]]
"""For the names that an adapter gives a value: its type, and all that it can be received as."""


class Formal(NamedTuple):
    """A parameter of a test case."""

    name: str
    type_key: str
    direction: str
    restriction: str | None
    """None for a value, and "" for a template that has none."""
    is_cell: bool
    """Whether its argument is passed in a list of one."""
    default: str
    """Either "constant", "computed", or "" if it has none."""


class Row(NamedTuple):
    """The arguments that a table gives to one execution of a test case."""

    path: str
    number: int
    values: Mapping[str, Any]
    arguments: Arguments


class Routine(NamedTuple):
    name: str
    kind: str
    runs_on: str | None
    system: str | None
    needs_arguments: bool
    selection: tuple[str, ...]
    """The conditions on the PICS that select a test case."""
    place: tuple[str, int, int]
    takes_text: bool = False
    """Whether its one parameter is a character string, as the setting `action` needs."""
    formals: tuple[Formal, ...] = ()
    """Only a test case's."""
    tables: tuple[str, ...] = ()
    """The files that its `data` attributes name."""
    row: Row | None = None
    """In a plan, a test case with a table stands once for each row."""

    @property
    def title(self) -> str:
        return title_of(self.name, self.row.arguments if self.row else ())


class Datum(NamedTuple):
    """A constant, a module parameter, or a template with no parameters."""

    name: str
    kind: str
    type_key: str
    is_template: bool
    omits: bool
    """Whether an optional field that the configuration gives no value is omitted."""


class Program:
    def __init__(self, units: list[CompiledUnit], sources: list[Source]) -> None:
        self.sources = {each.path: each for each in sources}
        self.routines: dict[str, Routine] = {}
        self.modules: list[str] = []
        self.libraries: set[str] = set()
        """Those of the modules that are a library's."""
        self.data: list[Datum] = []
        self.choices: set[tuple[Any, ...]] = set()
        self.given: Mapping[str, Any] = {}
        """The module parameters that the user has set."""
        self.runs = 0
        """How many test cases have begun."""
        self.repeats: defaultdict[str, int] = defaultdict(int)
        """The same by name, so that each gets random numbers that depend on no other."""
        self.secret_arguments: list[str | bytes] = []
        """Of the test cases that have begun."""
        self.secret_patterns = SecretPatterns()
        """Of the adapters that have been mapped."""
        self.adapters: dict[tuple[str, object], Any] = {}
        """Their classes, by name and by the suite's own plug-in."""
        self.delivered: dict[tuple[object, ...], Delivered] = {}
        """By the type of port, and whether its adapter is the suite's own."""
        self._hoisted: list[str] = []
        self.lasting: defaultdict[str, dict[str, Any]] = defaultdict(dict)
        """What the plug-ins of each side keep from one test case to the next."""
        self.names: dict[str, Any] = vocabulary() | {
            f"type {kind}": of for kind, of in BUILT_IN.items()
        }
        """The globals of all generated code."""
        self.names.update(me=None, own=None, keep=self._keep, caught=self._caught)
        for unit in units:
            self.load(unit)

    def load(self, unit: CompiledUnit) -> None:
        names = self.names
        self.delivered.clear()
        for key, kind, name, _ in unit["types"]:
            names[key] = Type(kind, name)
        for code in unit["code"]:
            exec(code, names)
        pending = {names[key]: facts for key, _, _, facts in unit["types"]}
        while pending:
            self._describe(next(iter(pending)), pending)
        for key, _, name, _ in unit["types"]:
            if key == f"type {name}" and (own := names.get(f"constraints {name}")):
                names[key].own_constraints = own
        for *facts, formals, tables in unit["routines"]:
            routine = Routine._make((*facts, tuple(map(Formal._make, formals)), tables, None))
            self.routines[routine.name] = routine
        self.modules += unit["modules"]
        self.libraries.update(unit.get("libraries", ()))
        self.data += map(Datum._make, unit["data"])
        self.choices.update(unit["choices"])
        self._hoisted += unit["hoisted"]
        names.update(dict.fromkeys(unit["hoisted"]))

    def _describe(self, of: Type, pending: dict[Type, dict[str, Any]]) -> None:
        names, facts = self.names, dict(pending.pop(of))
        for fact in facts.keys() & _TYPE_REFERENCES:
            facts[fact] = names[facts[fact]]
        for fact in facts.keys() & _TYPE_MAPS:
            facts[fact] = {name: names[key] for name, key in facts[fact].items()}
        if "initialisers" in facts:
            pairs = ((names[f"ports {e}"], names[f"members {e}"]) for e in facts["initialisers"])
            facts["initialisers"] = tuple(pairs)
        if parent := facts.get("parent"):
            if parent in pending:
                self._describe(parent, pending)
            facts = {k: v for k, v in vars(parent).items() if k not in _OWN_FACTS} | facts
            facts.pop("constraints", None)
            facts.pop("admitted", None)
        vars(of).update(facts)

    def _keep(self, name: str, value: Any) -> Any:
        self.names[name] = value
        return value

    def _caught(self, error: Exception) -> str:
        return f"Dynamic test case error: {stack.explain(error, self)[0]}"

    def type(self, name: str) -> Type:
        found: Type | None = self.names.get(f"type {name}")
        if found is not None:
            return found
        for each in self.types_named(name):
            return self.type(each)
        raise RunError(f"the type {name} is not part of this program")

    def types_named(self, name: str) -> list[str]:
        """In full: the user's, and that of a library's module which the user's module hides."""
        module, dot, rest = name.partition(".")
        return [e for e in (name, hidden(module) + dot + rest) if f"type {e}" in self.names]

    def behaviour(self, routine: Routine) -> Behaviour:
        """A call of a routine with the arguments of its row, or else its default arguments."""
        if row := routine.row:
            values = (
                (e, row.values[e.name] if e.name in row.values else self.default_of(routine, e))
                for e in routine.formals
            )
            arguments = tuple([value] if each.is_cell else value for each, value in values)
            return Behaviour(self.names[routine.name], arguments)
        defaults: Callable[[], tuple[Any, ...]] = self.names.get(f"arguments {routine.name}", tuple)
        return Behaviour(self.names[routine.name], defaults(), (), routine.kind == "altstep")

    def default_of(self, testcase: Routine, formal: Formal) -> Any:
        return self.names[f"default {testcase.name} {formal.name}"]() if formal.default else UNBOUND

    def initialise(self, parameters: Mapping[str, Any], *, lenient: bool = False) -> None:
        """Work out the data. With `lenient`, an error shows only where its datum is used."""
        self.given = parameters
        self.names.update(dict.fromkeys(self._hoisted))
        self.names.update((each.name, UNBOUND) for each in self.data)
        for datum in self.data:
            self.names[datum.name] = (
                parameters[datum.name] if datum.name in parameters else self._value(datum, lenient)
            )

    def _value(self, datum: Datum, lenient: bool) -> Any:
        evaluate = self.names.get(f"value {datum.name}")
        if evaluate is None:
            name = datum.name.partition(".")[2]
            return Unbound(
                f"the module parameter {datum.name} has no value: set it with -p {name}=VALUE,"
                " or under [MODULE_PARAMETERS]"
            )
        try:
            return evaluate()
        except Exception as error:
            # What needs an unset parameter fails only the test cases that use it.
            if lenient or (isinstance(error, UnboundError) and error.unbound is not UNBOUND):
                return Unbound(stack.explain(error, self)[0])
            raise

    def line_at(self, place: Place) -> str:
        source = self.sources.get(place.path)
        if isinstance(source, ConvertedSource):
            return source.original_line(place.line)
        if source is None or type(source) is not Source:
            from pyttcn.dsl.text.reading import read_text

            source = self.sources[place.path] = Source(place.path, read_text(place.path))
        lines = source.text.split("\n")
        return lines[place.line - 1] if place.line <= len(lines) else ""

    def text_at(self, frame: Frame) -> str:
        start = frame.place.column - 1
        return self.line_at(frame.place)[start : start + frame.length]
