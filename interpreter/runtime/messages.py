"""What travels between ports, and what a receiving operation asks for (clause 22)."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.runtime.component import Component
from pyttcn.interpreter.runtime.snapshot import Site
from pyttcn.interpreter.values.explanation import shortened
from pyttcn.interpreter.values.matcher import ANY, ANY_OR_NONE, OTHERS
from pyttcn.interpreter.values.matching import matches
from pyttcn.interpreter.values.mechanisms import ValueList, with_each_nested
from pyttcn.interpreter.values.parts import template_field
from pyttcn.interpreter.values.prepared import Instance, Prepared
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.specific import is_plain, value_of
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import UNBOUND

if TYPE_CHECKING:
    from pyttcn.interpreter.plugins.contract import Packet


class Message:
    """A message, or a call, reply or exception of a signature."""

    kind = "message"
    signature: Type | None = None
    result: Any = None
    packet: Packet | None = None
    text: str | None = None
    """For an echo that went through a codec: its encoding."""
    arrived = 0.0
    """When it was queued, if an `expect` may ask."""
    size = number = 0
    """For the limit on what is queued; they stay 0 unless it is measured."""

    def __init__(self, value: Any, of: Type, sender: Any) -> None:
        self.value = value
        self.type = of
        self.names = of.names
        """The types that it can be received as. Only a message has any."""
        self.sender = sender

    def seen_as(self, of: Type | None) -> Message:
        """An echo's text, for a receiver that asks for a text type other than the message's."""
        if self.text is None or of is None or of.kind != "universal charstring":
            return self
        if of.identity in self.names:
            return self
        view = Message(self.text, of, self.sender)
        view.arrived = self.arrived
        return view

    def __str__(self) -> str:
        if self.packet:
            from pyttcn.interpreter.network.contract import format_address

            return f"{self.packet.label} from {format_address(self.packet.source)}"
        kind = "" if self.kind == "message" else f"the {self.kind} "
        return f"{kind}{self.type.short_name}: {shortened(show(self.value, self.type), 120)}"


class Wanted(NamedTuple):
    site: Site
    mode: str
    """take, trigger, check, or search for anywhere in the queue."""
    kind: str | None
    signature: Type | None
    type: Type | None
    template: Any
    result_type: Type | None
    result: Any
    partner_type: Type | None
    partner: Any

    def accepts(self, message: Message) -> bool:
        return self.objection(message) is None

    def objection(self, message: Message) -> str | None:
        """Which part does not match: kind, type, value, result or sender."""
        _, _, kind, signature, of, template, result_type, result, partner_type, _ = self
        if kind != message.kind and kind is not None:
            return "kind"
        if signature and not (message.signature and signature.name == message.signature.name):
            return "type"
        if of:
            if of.identity not in (message.names or message.type.names):
                return "type"
            if (kind == "call" or kind == "reply") and type(template) is dict:
                for name, value in message.value.items():
                    wanted = template.get(name, ANY)
                    if wanted is not ANY and not matches(value, wanted, of.fields[name]):
                        return "value"
            elif not matches(message.value, self.template_for(message), of):
                return "value"
        if result_type and not matches(message.result, result, result_type):
            return "result"
        if partner_type and not self._is_from_partner(message.sender, partner_type):
            return "sender"
        return None

    def template_for(self, message: Message) -> Any:
        """Clause 22.3: parameters that do not travel this way are not compared."""
        is_procedure = message.kind in ("call", "reply")
        return _only(self.template, message.value) if is_procedure else self.template

    def _is_from_partner(self, sender: Any, of: Type) -> bool:
        if type(self.partner) is Component:
            return sender is self.partner
        listed = self.partner.items if isinstance(self.partner, ValueList) else [self.partner]
        if any(each is None for each in listed):
            raise RunError("null is no partner to communicate with")
        is_component = isinstance(sender, Component)
        return is_component == (of.kind == "component") and matches(sender, self.partner, of)


def fits(value: Any, template: Any, of: Type) -> Any:
    """`matches`, by the shortest way for each kind of template."""
    kind = type(template)
    if kind is int or kind is str or kind is bool:
        return value == template
    if kind is Prepared:
        test = template.test
        return test(value)
    if kind is Instance:
        test = template.outline.test
        return test(value, template.operands)
    return matches(value, template, of)


def plainly(site: Site, of: Type | None, template: Any, mode: str = "take") -> Wanted:
    """What a plain `receive` asks for."""
    return Wanted(site, mode, "message", None, of, template, None, None, None, None)


def _only(template: Any, carried: dict[str, Any]) -> Any:
    if template.__class__ is dict:
        given = {name: template[name] for name in carried if name in template}
        return {**given, OTHERS: ANY_OR_NONE}
    return with_each_nested(template, lambda each: _only(each, carried))


def travelling(template: Any, signature: Type, names: list[str]) -> dict[str, Any]:
    """The values of the parameters that a call or a reply carries."""
    carried, given = {}, template if type(template) is dict else {}
    for name in names:
        value = carried[name] = given.get(name, UNBOUND)
        if type(value) is int or type(value) is str or is_plain(value):
            continue
        try:
            carried[name] = value_of(
                template_field(template, name, signature), signature.fields[name]
            )
        except RunError as error:
            raise RunError(f"the parameter {name}: {error}") from None
    return carried


def get_sender(me: Component, of: Type) -> Any:
    sender = me.received.sender
    if type(sender) is Component and sender.type is of:
        return sender
    if isinstance(sender, Component) != (of.kind == "component"):
        found = "a component" if isinstance(sender, Component) else "an address"
        raise RunError(f"the sender is {found}, so it cannot be stored as {of.short_name}")
    return component_of(sender, of) if isinstance(sender, Component) else sender


def component_of(component: Component | None, of: Type) -> Component | None:
    """Clause 6.3.3, where only the run time knows the component's type."""
    if component and not of.definitions <= component.type.definitions:
        raise RunError(f"{component} is a {component.type.short_name}, not a {of.short_name}")
    return component
