"""A port that is mapped to the system: the interpreter's side of an adapter."""

from __future__ import annotations

from collections.abc import Mapping as Entries
from copy import copy
from typing import TYPE_CHECKING, Any

from pyttcn.interpreter import discovery
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.events import PacketSeen
from pyttcn.interpreter.runtime.component import Component
from pyttcn.interpreter.runtime.messages import Message
from pyttcn.interpreter.runtime.ports import Port
from pyttcn.interpreter.values.subtypes import malformation

if TYPE_CHECKING:
    from pyttcn.interpreter.plugin import Adapter, Packet


def adapter_name(port: Port, settings: Entries[str, str]) -> str | None:
    written = [each.split() for each in port.type.extensions]
    return settings.get("adapter") or next(
        (w[1] for w in written if w[:1] == ["adapter"] and w[1:]), None
    )


def settings_for(port: Port, system_port: Port) -> dict[str, str]:
    configuration = port.owner.side.run.settings.configuration
    owners = (port.owner.name, port.owner.name.partition("(")[0], "system")
    return configuration.port_settings(owners, (port.name, system_port.name))


class Mapping:
    """It is the `plugin.MappedPort`. Under --loopback it has no adapter, and echoes."""

    def __init__(self, port: Port, system_port: Port) -> None:
        self.port = port
        self.system_port = system_port
        self.environment = port.owner.side
        self.settings: Entries[str, str] = settings_for(port, system_port)
        self.adapter: Adapter | None = None
        self._name = ""
        self._type_names: dict[tuple[str, ...], frozenset[str]] = {}
        self._is_traced = self.environment.events.wanted(PacketSeen)

    def open(self, arguments: tuple[Any, ...]) -> None:
        if self.environment.run.settings.loopback:
            return
        name = adapter_name(self.system_port, self.settings) or adapter_name(self.port, {})
        if name is None:
            raise RunError(
                f"the port type {self.system_port.type.short_name} has no adapter: name one with"
                ' { extension "adapter NAME" }, or let system ports echo with --loopback'
            )
        made = discovery.load("adapters", name)
        if made is None:
            raise RunError(f"there is no adapter {name}; install the package that has it")
        self._name = f"the adapter {name}"
        with discovery.answering_for(self._name):
            adapter = self.adapter = made(self)
            adapter.map(*arguments)

    def close(self, arguments: tuple[Any, ...] = ()) -> None:
        if self.adapter:
            with discovery.answering_for(self._name):
                self.adapter.unmap(*arguments)

    def send(self, message: Message, to: Any) -> None:
        if isinstance(to, Component):
            if to is not self.environment.system:
                raise RunError(f"the port {self.port} is mapped, so it cannot send to {to}")
            to = None
        if self.adapter is None:
            echo = copy(message)
            echo.sender = self.environment.system if to is None else to
            self.port.enqueue(echo)
        elif message.kind != "message":
            raise RunError(f"not supported: a {message.kind} through an adapter")
        else:
            try:
                self.adapter.send(message.value, message.type, to)
            except Exception as error:
                raise discovery.blame(self._name, error) from error

    # ---- For the adapter

    def deliver(
        self, value: Any, *types: str, sender: Any = None, packet: Packet | None = None
    ) -> None:
        if self.port.mapping is not self:
            return
        side = self.environment
        message = Message(value, side.type(types[0]), side.system if sender is None else sender)
        if types not in self._type_names:
            self._type_names[types] = frozenset(side.type(each).name for each in types)
        message.names, message.packet = self._type_names[types], packet
        if (
            self.adapter
            and not self.adapter.trusted
            and (wrong := malformation(value, message.type))
        ):
            raise RunError(f"{self._name} delivered a wrong value: {wrong}")
        self.port.enqueue(message)

    def trace(self, packet: Packet) -> None:
        if self._is_traced:
            side = self.environment
            side.events.emit(PacketSeen(side.moment(self.port.owner), packet))

    def fail(self, reason: str) -> None:
        self.environment.run.fail_by(RunError(reason), self.port.owner)
