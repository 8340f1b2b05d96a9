"""Shows a message in its protocol's own text, where the protocol's decoder offers that."""

from typing import Any

from pyttcn.dsl.modules.libraries import as_written, entry_points
from pyttcn.interpreter.debugger.message_log import MessageLog
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.frontends.repl.namespace import Namespace
from pyttcn.interpreter.plugins import discovery, validation
from pyttcn.interpreter.values.types import Type


def text_of(namespace: Namespace, value: Any, of: Type, log: MessageLog | None) -> str | None:
    """None for what is no whole message, such as a template, or cannot be encoded."""
    if value.__class__ is not dict or not (encoded := _encoded(namespace, value, of)):
        return None
    # What has arrived is shown as it came, since encoding orders and spells headers its own way.
    steps = (each.step for each in reversed(log.signals if log else ()))
    arrived = (e.packet.data for e in steps if e.packet and e.is_incoming and e.value is value)
    data = namespace.explainer.mask.data(next(arrived, encoded))
    return data.decode("utf-8", "backslashreplace").rstrip("\r\n")


def _encoded(namespace: Namespace, value: Any, of: Type) -> bytes | None:
    modules: set[str] = set()
    each: Type | None = of
    while each:
        modules.add(each.identity.partition(".")[0])
        each = each.parent
    homes = {as_written(name) for name in modules if name in namespace.program.libraries}
    if not homes or validation.wrong_value(value, of):
        return None
    for name in entry_points("decoders"):
        plug_in = f"the decoder {name}"
        try:
            with discovery.errors_of(plug_in):
                decoder = discovery.load("decoders", name)()
                if decoder.module in homes and decoder.is_text(of):
                    return validation.encoded(plug_in, decoder.encode(value, of))
        except RunError:
            continue
    return None
