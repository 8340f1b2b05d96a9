"""The contract for adapters, codecs and external functions. Everything in `__all__` is public.

A plug-in is found by entry point:

    pyttcn.libraries   any name     a package whose folder holds .ttcn modules
    pyttcn.adapters    NAME         an `Adapter` class, for `with { extension "adapter NAME" }`
    pyttcn.codecs      NAME         a `Codec` class, for `with { encode "NAME" }`
    pyttcn.functions   MODULE       a Python module with that TTCN-3 module's external functions
    pyttcn.decoders    NAME         a `Decoder` class, for `ttcn decode NAME`
    pyttcn.converters  any name     a `Converter` class, for `ttcn convert`
    pyttcn.components  any name     MODULE:COMPONENT, a component type for `ttcn run -e`
    pyttcn.inspectors  any name     an `Inspector` class, for `ttcn inspect`

Or it is one Python file that the configuration names, as in `plugin := "meter.py"`. There, a class
or function is found under its own name.

Values are plain Python data; the guide to plug-ins has the table. They are shared, so a plug-in
never changes one that it was given or has handed over: it copies the part that differs.

Everything runs on one thread, so nothing here may block, and no other thread may call into it.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from greenlet import getcurrent

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.network.clock import Alarm, Clock
from pyttcn.interpreter.network.contract import (
    DatagramSocket,
    Listener,
    Network,
    NoRouteError,
    NotPermittedError,
    PortInUseError,
    RawSocket,
    SocketAddress,
    Stream,
    StreamReceiver,
    Tls,
    format_address,
)
from pyttcn.interpreter.plugins.contract import (
    Adapter,
    Annotation,
    Codec,
    DecodeError,
    Decoder,
    Environment,
    IncompleteError,
    Load,
    MappedPort,
    Packet,
    PluginError,
    Reference,
    TextCodec,
    Violation,
    parse_address,
    trusted,
    with_types,
)
from pyttcn.interpreter.plugins.converters import (
    Conversion,
    Converter,
    InputError,
    Script,
    translate_schema,
)
from pyttcn.interpreter.plugins.inspectors import (
    CapturedCall,
    CapturedPacket,
    Finding,
    Inspection,
    Inspector,
)
from pyttcn.interpreter.runtime.component import current_component
from pyttcn.interpreter.runtime.connections import map_implicitly
from pyttcn.interpreter.values.completeness import note_complete
from pyttcn.interpreter.values.matcher import (
    ANY,
    ANY_OR_NONE,
    OMIT,
    OTHERS,
    Difference,
    Matcher,
    subclass_hooks,
)
from pyttcn.interpreter.values.matching import matches
from pyttcn.interpreter.values.mechanisms import Length
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.subtypes import own_violation
from pyttcn.interpreter.values.types import Type

__all__ = [
    "ANY",
    "ANY_OR_NONE",
    "OMIT",
    "OTHERS",
    "Adapter",
    "Alarm",
    "Annotation",
    "CapturedCall",
    "CapturedPacket",
    "Clock",
    "Codec",
    "Conversion",
    "Converter",
    "DatagramSocket",
    "DecodeError",
    "Decoder",
    "Difference",
    "Environment",
    "Finding",
    "IncompleteError",
    "InputError",
    "Inspection",
    "Inspector",
    "Listener",
    "Load",
    "MappedPort",
    "Matcher",
    "Network",
    "NoRouteError",
    "NotPermittedError",
    "Packet",
    "PluginError",
    "PortInUseError",
    "RawSocket",
    "Reference",
    "Script",
    "SocketAddress",
    "Stream",
    "StreamReceiver",
    "TextCodec",
    "Tls",
    "Type",
    "Violation",
    "adapter_of",
    "can_suspend",
    "differences",
    "environment",
    "format_address",
    "is_active",
    "length_range",
    "matches",
    "must_give_up",
    "note_complete",
    "note_giving_up",
    "parse_address",
    "parse_value",
    "show",
    "subtype_violation",
    "suspend",
    "translate_schema",
    "trusted",
    "with_types",
]


def adapter_of(port: Any) -> Adapter | None:
    """The adapter of a port that an external function was given, or None if it is not mapped."""
    port = port.value if isinstance(port, Reference) else port
    if port.maps_itself:
        map_implicitly(port)
    if port.mapping is None:
        return None
    port.mapping.is_tentative = False
    adapter: Adapter | None = port.mapping.adapter
    return adapter


def is_active(default: Any) -> bool:
    """Whether a value of the type `default` is active in the calling component."""
    return default in current_component().defaults


def must_give_up() -> bool:
    """Whether the calling component is to stop waiting, because another has failed.

    It is true only under the setting give_up_after_failure. A component that waits is woken when
    it becomes true, so a default can have it as a guard.
    """
    component = current_component()
    return component.side.run.must_give_up(component)


def note_giving_up() -> None:
    """Makes `must_give_up` false for the calling component, so that its postamble can wait."""
    component = current_component()
    component.side.run.note_giving_up(component)


def differences(value: Any, template: Any, of: Type) -> list[Difference]:
    """Why a value does not match a template. In a list, it looks into the closest element."""
    from pyttcn.interpreter.values.closest_elements import closest_differences

    return closest_differences(value, template, of)


def subtype_violation(value: Any, of: Type) -> str | None:
    """Why a value breaks its type's own range, length, list or pattern. Its parts are not seen."""
    return own_violation(value, of)


def length_range(of: Type) -> tuple[int, float]:
    """The least and the greatest length that a string or list type allows."""
    ranges = [(each.least, each.most) for each in of.constraints if isinstance(each, Length)]
    ranges.append((0, float("inf")) if of.size is None else (of.size, of.size))
    return max(each[0] for each in ranges), min(each[1] for each in ranges)


def parse_value(text: str, of: Type) -> Any:
    """The value of text in TTCN-3 notation, or `PluginError`. It may name constants."""
    from pyttcn.interpreter.configuration.literal_values import read_value
    from pyttcn.interpreter.configuration.model import Parameter

    try:
        program = current_component().side.run.program
    except RunError:
        return read_value(text, of, ())
    constants, names = [], program.names
    for each in program.data:
        module, _, name = each.name.partition(".")
        if each.kind == "const" and name in text:
            value, is_library = partial(names.get, each.name), module in program.libraries
            constants.append(
                Parameter(module, name, names[each.type_key], False, value, is_library)
            )
    return read_value(text, of, constants)


def can_suspend() -> bool:
    """Whether a component is calling, and not from a guard or a template of an alt."""
    try:
        return not current_component().frozen
    except RunError:
        return False


def suspend(start: Callable[[Callable[..., None]], object]) -> tuple[Any, ...]:
    """Makes the calling component wait while the others run. It needs `can_suspend`.

    `start` gets a function for a later callback to call, whose arguments are then returned. If the
    component is stopped meanwhile, this raises an exception that must be let through.
    """
    if not can_suspend():
        raise PluginError("a plug-in cannot wait in a callback, or in the guard of an alt")
    return current_component().suspend(start)


def environment() -> Environment:
    """The environment of the component that called the running external function."""
    try:
        side: Environment = getcurrent().component.side  # type: ignore[attr-defined]
    except AttributeError:
        return current_component().side  # It has the error's words.
    return side


def _guard_matcher(kind: type) -> None:
    from pyttcn.interpreter.plugins.validation import guard_matcher

    guard_matcher(kind)


subclass_hooks.append(_guard_matcher)
