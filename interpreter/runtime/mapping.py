"""A port that is mapped to the system: the interpreter's side of an adapter."""

from __future__ import annotations

from collections.abc import Callable
from collections.abc import Mapping as Entries
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from pyttcn.dsl.modules.libraries import entry_points
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.plugins import discovery, validation
from pyttcn.interpreter.runtime.component import Component
from pyttcn.interpreter.runtime.loopback import echo_of
from pyttcn.interpreter.runtime.messages import Message
from pyttcn.interpreter.runtime.ports import Port
from pyttcn.interpreter.values.matcher import Difference
from pyttcn.interpreter.values.types import Type

if TYPE_CHECKING:
    from pyttcn.interpreter.plugins.contract import Adapter, Packet
    from pyttcn.interpreter.runtime.program import Delivered


def adapter_name(port: Port, settings: Entries[str, str]) -> str | None:
    return settings.get("adapter") or _named_in(*port.type.extensions) or _namesake(port.type)


@lru_cache(maxsize=256)
def _named_in(*extensions: str) -> str | None:
    written = [each.split() for each in extensions]
    return next((w[1] for w in written if w[:1] == ["adapter"] and w[1:]), None)


def _namesake(of: Type) -> str | None:
    """Titan's test ports name no adapter, so theirs have the names of their port types."""
    of = of.provider or of
    while of.parent:
        of = of.parent
    name = of.short_name
    return name if name.endswith("_PT") and name in entry_points("adapters") else None


def settings_for(port: Port, system_port: Port) -> dict[str, str]:
    configuration = port.owner.side.run.settings.configuration
    if not configuration.port_entries:
        return {}
    owners = (port.owner.name, port.owner.name.partition("(")[0], "system")
    return configuration.port_settings(owners, (port.name, system_port.name))


class Mapping:
    """It is the `plugin.MappedPort`. Under --loopback it has no adapter, and echoes."""

    def __init__(self, port: Port, system_port: Port) -> None:
        self.port = port
        self.system_port = system_port
        self.environment = port.owner.side
        self.settings = settings_for(port, system_port)
        self.adapter: Adapter | None = None
        self._adapter_type: type = type(None)
        self.name = ""
        self._is_trusted = True
        self.is_tentative = False
        """Made only because a port was looked at, and nothing has passed through it yet."""
        self._is_suites_own = False
        self._types: Delivered = {}
        self._is_traced = self.environment.run.traces_packets

    def open(self, arguments: tuple[Any, ...]) -> None:
        if self.environment.run.settings.loopback:
            return
        name = adapter_name(self.system_port, self.settings) or adapter_name(self.port, {})
        if name is None and any(e.split()[:1] == ["user"] for e in self.port.type.extensions):
            provider = self.port.type.provider
            raise RunError(
                f"not supported: the test port {provider.short_name}, which has no adapter"
                if provider
                else f"the dual-faced port type {self.port.type.short_name} needs --titan"
            )
        if name is None and self._may_stay_silent():
            return
        if name is None:
            raise RunError(
                f"the port type {self.system_port.type.short_name} has no adapter: name one with"
                ' { extension "adapter NAME" }, or let system ports echo with --loopback'
            )
        run = self.environment.run
        made = run.program.adapters.get((name, run.settings.plugin)) or self._find(name)
        self.settings.pop("adapter", None)
        self.name, self._is_trusted = f"the adapter {name}", made.trusted
        self._is_suites_own = made.__module__ == discovery.SUITES_OWN
        key = self.port.type.identity, self._is_suites_own
        self._types = run.program.delivered.setdefault(key, {})
        try:
            with discovery.errors_of(self.name):
                adapter = self.adapter = made(self)
                self._adapter_type = made
                adapter.map(*arguments)
        except RunError:
            # It may hold half of what it needs. The first error is the one to tell.
            with suppress(RunError):
                self.close()
            raise

    def _find(self, name: str) -> Any:
        from pyttcn.interpreter.plugins.contract import Adapter

        run = self.environment.run
        made = discovery.find_class("adapters", name, Adapter, run.settings.plugin)
        if made is None:
            raise RunError(
                f"there is no adapter {name}: install the package that has it, or name its file"
                ' under [PYTTCN], as in plugin := "my_adapter.py"'
            )
        if made.secret_pattern:
            run.program.secret_patterns.add(made.secret_pattern, f"the adapter {name}")
        for method in ("map", "unmap", "send"):
            discovery.require_plain(f"{method} of the adapter {name}", getattr(made, method))
        run.program.adapters[name, run.settings.plugin] = made
        return made

    def _may_stay_silent(self) -> bool:
        from pyttcn.dsl.differences import Difference as Titans

        is_internal = any("internal" in each.split() for each in self.port.type.extensions)
        return is_internal and self.environment.run.settings.dialect.follows(
            Titans.INTERNAL_PORT_MAPPED
        )

    def close(self, arguments: tuple[Any, ...] = ()) -> None:
        if self.adapter:
            with discovery.errors_of(self.name):
                self.adapter.unmap(*arguments)
            self.adapter = None  # It leads back here, and a cycle would wait for the collector.

    def send(self, message: Message, to: Any) -> None:
        self.is_tentative = False
        if isinstance(to, Component):
            if to is not self.environment.system:
                raise RunError(f"the port {self.port} is mapped, so it cannot send to {to}")
            to = None
        if self.adapter is None:
            if not self.environment.run.settings.loopback:
                raise RunError(f"the port {self.port} is internal, so it cannot send to the system")
            echo = echo_of(message, self.port)
            echo.sender = self.environment.system if to is None else to
            self.port.enqueue(echo)
        elif message.kind != "message":
            raise RunError(f"not supported: a {message.kind} through an adapter")
        else:
            try:
                self.adapter.send(message.value, message.type, to)
            except BaseException as error:
                if discovery.is_own(error):
                    raise
                raise discovery.blame(self.name, error) from error

    def explain_silence(self) -> str | None:
        return self._explained("explain_silence")

    def explain_difference(self, difference: Difference) -> str | None:
        return self._explained("explain_difference", difference)

    def _explained(self, method: str, *arguments: Any) -> str | None:
        with discovery.errors_of(self.name):
            text = getattr(self.adapter, method)(*arguments) if self.adapter else None
            if text is None or isinstance(text, str):
                return text
            raise validation.refusal(f"{method} of {self.name}", "a str or None", text)

    # ---- For the adapter

    def deliver(
        self, value: Any, *types: str, sender: Any = None, packet: Packet | None = None
    ) -> None:
        if self.port.mapping is not self:
            return
        if not self._is_trusted:
            self._vet(value, types, sender, packet)
        if types not in self._types:
            found = [self._type(each) for each in types]
            self._types[types] = found[0], frozenset(each.identity for each in found)
        of, names = self._types[types]
        message = Message(value, of, self.environment.system if sender is None else sender)
        message.names, message.packet, self.is_tentative = names, packet, False
        self.port.enqueue(message)

    def _type(self, name: str) -> Type:
        """Of two types with one name, the one that the port carries, or else the adapter's own."""
        program = self.environment.run.program
        found = program.types_named(name) or [name]
        found = [each for each in found if each in (self.port.type.incoming or ())] or found
        return program.type(found[0 if self._is_suites_own else -1])

    def _vet(self, value: Any, types: tuple[str, ...], sender: Any, packet: Packet | None) -> None:
        program = self.environment.run.program
        if not types or not all(isinstance(e, str) and program.types_named(e) for e in types):
            raise RunError(
                f"{self.name} must deliver a value as a type of this program, named as in"
                f' "Module.Type", and not as {", ".join(map(repr, types)) or "nothing"}'
            )
        if wrong := validation.wrong_value(value, self._type(types[0])):
            raise RunError(f"{self.name} delivered a wrong value: {wrong}")
        if packet is not None and (wrong := validation.wrong_packet(packet)):
            raise RunError(f"{self.name} delivered a wrong packet: {wrong}")
        address = None if sender is None else self.address_type
        if address and (wrong := validation.wrong_value(sender, address)):
            raise RunError(f"{self.name} delivered a wrong sender: {wrong}")

    @property
    def incoming(self) -> list[Type]:
        return list(map(self.environment.run.program.type, sorted(self.port.type.incoming or ())))

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return self.port.owner.run_aside(function, *arguments)

    @property
    def address_type(self) -> Type | None:
        program, of = self.environment.run.program, self.port.type
        name = (of.provider or of).identity
        found = (program.names.get(f"type {e}.address") for e in (name, name.partition(".")[0]))
        return next(filter(None, found), None)

    def trace(self, packet: Packet) -> None:
        if not self._is_trusted and (wrong := validation.wrong_packet(packet)):
            raise RunError(f"{self.name} traced a wrong packet: {wrong}")
        if self._is_traced:
            self.environment.run.trace(self.port.owner, packet, self._adapter_type)

    def fail(self, reason: str) -> None:
        self.environment.run.fail_by(RunError(str(reason)), self.port.owner)
