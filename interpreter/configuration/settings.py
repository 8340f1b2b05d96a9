"""How to run: the command line's options, and the configuration's section [PYTTCN]."""

import os
from collections.abc import Mapping
from math import inf
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple

from pyttcn.dsl.dialect import STANDARD, Dialect
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.interpreter.configuration import Configuration
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.plugins.discovery import PluginFile

if TYPE_CHECKING:
    from pyttcn.interpreter.plugins.tamper_function import Tamper

_GIVE_UP = "give_up_after_failure"
_OF_THE_DIALECT = ("titan", "implicit_omit")
_NUMBERS = {"expect_timeout": (inf, "seconds"), "timer_tolerance": (1.0, "a fraction below 1")}


class Settings(NamedTuple):
    simulate: bool = False
    loopback: bool = False
    seed: int = 0
    timeout: float | None = None
    """The most wall-clock seconds for a test case, and for a control part between two."""
    sut: str | None = None
    action: str | None = None
    """The function that is given the text of each action statement."""
    expect_timeout: float = 5.0
    timer_tolerance: float = 0.1
    network: Mapping[str, str] = MappingProxyType({})
    """The entries for the simulated network."""
    configuration: Configuration = Configuration()
    plugin: PluginFile | None = None
    tamper: "Tamper | None" = None
    data: tuple[str, ...] = ()
    """The tables of --data."""
    allow_commands: bool = False
    stops_at_failure: bool = False
    gives_up_after_failure: bool = False
    """Whether a failure in one component ends the waiting of the others."""
    dialect: Dialect = STANDARD


def dialect_in(configuration: Configuration, given: Dialect) -> Dialect:
    """The command line's, with what the configuration turns on."""
    written = ((name, configuration.settings.get(name, "false")) for name in _OF_THE_DIALECT)
    titan, omits = (_truth(configuration, *each) for each in written)
    return given._replace(titan=given.titan or titan, implicit_omit=given.implicit_omit or omits)


def configured(settings: Settings, configuration: Configuration) -> Settings:
    """Fill in from the configuration what the command line left open."""
    given = {name: it for name, it in configuration.settings.items() if name not in _OF_THE_DIALECT}
    configuration.dialect = dialect_in(configuration, settings.dialect)
    settings = settings._replace(dialect=configuration.dialect)
    sut = given.pop("sut", None)
    sut = settings.sut or sut
    settings = settings._replace(configuration=configuration, sut=None if sut == "none" else sut)
    settings = settings._replace(action=given.pop("action", None) or None)
    if "plugin" in given:
        settings = settings._replace(plugin=_plugin(configuration, given.pop("plugin")))
    gives_up = _GIVE_UP in given and _truth(configuration, _GIVE_UP, given.pop(_GIVE_UP))
    settings = settings._replace(gives_up_after_failure=gives_up or settings.stops_at_failure)
    for name in _NUMBERS.keys() & given.keys():
        settings = settings._replace(**{name: _number(configuration, name, given.pop(name))})  # type: ignore[arg-type]
    for name, text in given.items():
        _require_condition(configuration, name, text)
    return settings._replace(network=given)


def _require_condition(configuration: Configuration, name: str, text: str) -> None:
    from pyttcn.interpreter.network.conditions import Conditions, read_conditions

    if name not in Conditions._fields:
        known = ", ".join(
            ["sut", "action", "plugin", _GIVE_UP, *_NUMBERS, *Conditions._fields, *_OF_THE_DIALECT]
        )
        raise _refusal(configuration, name, f"there is no setting {name}; there are {known}")
    try:
        read_conditions({name: text})
    except UsageError as error:
        raise _refusal(configuration, name, str(error)) from None


def _plugin(configuration: Configuration, name: str) -> PluginFile:
    path = os.path.join(os.path.dirname(configuration.setting_names["plugin"].source.path), name)
    if not os.path.isfile(path):
        raise _refusal(configuration, "plugin", f"there is no Python file {path}")
    return PluginFile(path)


def _truth(configuration: Configuration, name: str, text: str) -> bool:
    if text.lower() not in ("true", "false"):
        raise _refusal(configuration, name, f"{name} must be true or false, not {text}")
    return text.lower() == "true"


def _number(configuration: Configuration, name: str, text: str) -> float:
    limit, unit = _NUMBERS[name]
    try:
        if 0 <= float(text) < limit:
            return float(text)
    except ValueError:
        pass
    raise _refusal(configuration, name, f"{name} must be a number ({unit}), not {text}")


def _refusal(configuration: Configuration, name: str, message: str) -> SourceError:
    token = configuration.setting_names[name]
    end = token.start + len(name)
    return configuration.refusal(Diagnostic.at(token.source, token.start, end, message))
