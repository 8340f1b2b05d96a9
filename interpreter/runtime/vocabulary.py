"""Every name that generated code may use. The checker's primitives are called by these names."""

from collections.abc import Callable
from operator import attrgetter
from types import ModuleType
from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.predefined import (
    conversions,
    inspection,
    patterns,
    sequences,
    titan_characters,
    titan_text,
    titan_values,
)
from pyttcn.interpreter.runtime import (
    connections,
    encoding,
    messages,
    operations,
    port_arrays,
    ports,
    references,
    timers,
    titan_operations,
    verdicts,
)
from pyttcn.interpreter.runtime.component import Behaviour, Component, Theirs
from pyttcn.interpreter.runtime.expectations import Expectation
from pyttcn.interpreter.runtime.externals import external
from pyttcn.interpreter.runtime.snapshot import FUEL
from pyttcn.interpreter.values import (
    completeness,
    matcher,
    matching,
    mechanisms,
    operators,
    parts,
    prepared,
    printing,
    sharing,
    specific,
    subtypes,
    type_operations,
    unbound,
    updates,
)
from pyttcn.interpreter.values.matcher import OMIT

_MODULES = (
    *(
        completeness,
        matching,
        mechanisms,
        operators,
        parts,
        prepared,
        printing,
        specific,
        subtypes,
        type_operations,
        unbound,
        updates,
    ),
    *(conversions, encoding, inspection, patterns, sequences),
    *(connections, messages, operations, port_arrays, ports, references, timers, verdicts),
    *(titan_characters, titan_operations, titan_text, titan_values),
)
_OF_THE_COMPONENT: dict[str, Callable[..., Any]] = {
    "get_self": lambda me: me,
    "get_ended_verdict": attrgetter("ended_verdict"),
    "get_call_result": attrgetter("call_result"),
    "get_call_timed_out": attrgetter("call_timed_out"),
    "stop": Component.stop,
    "kill": Component.kill,
    "map": connections.map_ports,
}


def _defined_in(module: ModuleType) -> dict[str, Any]:
    return {
        name: each
        for name, each in vars(module).items()
        if name[0] != "_" and getattr(each, "__module__", None) == module.__name__
    }


def without_omitted(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: each for name, each in fields.items() if each is not OMIT}


def refuse(reason: str) -> None:
    raise RunError(reason)


def not_provided_for() -> None:
    """Ends the fast form of a statement, so that its plain form runs."""
    raise LookupError


def vocabulary() -> dict[str, Any]:
    """TTCN-3 definitions are named `Module.name`, so none can hide one of these."""
    names: dict[str, Any] = {}
    for module in _MODULES:
        names.update(_defined_in(module))
    names.update(_OF_THE_COMPONENT)
    names.update({each: getattr(matcher, each) for each in ("ANY", "ANY_OR_NONE", "OMIT")})
    names.update(
        UNBOUND=unbound.UNBOUND,
        Behaviour=Behaviour,
        Theirs=Theirs,
        Expectation=Expectation,
        External=external,
        reference_count=sharing.reference_count,
        without_omitted=without_omitted,
        refuse=refuse,
        not_provided_for=not_provided_for,
        from_octets=int.from_bytes,
        OCTETS=parts.OCTETS,
        last_whole=None,
        RANGES=tuple(map(range, range(FUEL + 1))),
        ASCII_CHARACTERS={code: chr(code) for code in range(128)},
        ASCII_CODES={chr(code): code for code in range(128)},
    )
    return names
