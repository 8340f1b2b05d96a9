"""Finds the entries of [TESTPORT_PARAMETERS] that no port would ever get."""

from collections.abc import Iterable

from pyttcn.interpreter.configuration.model import Configuration
from pyttcn.interpreter.configuration.tokens import suggestion
from pyttcn.interpreter.values.types import Type

_FIXED_COMPONENTS = ("mtc", "system")
_MISSPELT = 0.82
"""How alike two names must be. Usual ones such as `mt` and `msc` stay below it."""


def warn_of_absent_ports(configuration: Configuration, types: Iterable[Type]) -> None:
    """Only warnings, and one for each name, since suites may share a file."""
    ports: dict[str, list[Type]] = {}
    for component in types:
        for name, of in component.ports.items():
            ports.setdefault(name, []).append(of)
    seen = {"*"}
    for entry in configuration.port_entries:
        if entry.port in seen or configuration.has_too_many_warnings:
            continue
        seen.add(entry.port)
        name, *indices = entry.port.replace("]", "").split("[")
        if not any(_has_element(of, indices) for of in ports.get(name, ())):
            hint = "" if name in ports else suggestion(name, ports, cutoff=0.6)
            message = f"no component type has a port {entry.port}, so its entries are left aside"
            configuration.warn_at(entry.port_token, message + hint)


def warn_of_misspelt_components(configuration: Configuration) -> None:
    """Only near misses can be told: `create` may be given any name at run time."""
    seen = {"*", *_FIXED_COMPONENTS}
    for entry in configuration.port_entries:
        if entry.component in seen or configuration.has_too_many_warnings:
            continue
        seen.add(entry.component)
        if hint := suggestion(entry.component, _FIXED_COMPONENTS, _MISSPELT):
            message = "these entries apply only to a component that is created with this name"
            configuration.warn_at(entry.component_token, message + hint)


def _has_element(of: Type, indices: list[str]) -> bool:
    """With no index, the name of an array stands for all its ports."""
    for index in indices:
        if not 0 <= int(index) - of.first_index < (of.size or 0):
            return False
        of = of.element
    return not indices or of.size is None
