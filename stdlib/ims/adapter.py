"""The adapter behind `with { extension "adapter ims" }`: news of what missed the associations."""

from typing import Any

from pyttcn.interpreter.plugin import Adapter, MappedPort, PluginError, Type, format_address
from pyttcn.stdlib.ims.protection import protection_of
from pyttcn.stdlib.sip.codec.messages import label
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.fields import Identity
from pyttcn.stdlib.sip.transport.flows import Flow


class ProtectionAdapter(Adapter):
    def __init__(self, port: MappedPort) -> None:
        super().__init__(port)
        self._protection = protection_of(port.environment)

    def map(self, *arguments: Any) -> None:
        if self.port.settings:
            raise PluginError(f"this port has no setting {next(iter(self.port.settings))!r}")
        self._protection.on_unprotected = self._unprotected
        self._protection.on_refused = self._refused

    def unmap(self, *arguments: Any) -> None:
        self._protection.on_unprotected = None
        self._protection.on_refused = self.port.environment.log

    def send(self, value: Any, of: Type, to: Any) -> None:
        raise PluginError("this port only receives")

    def _unprotected(self, message: Record, flow: Flow) -> None:
        # A REGISTER may be either; the procedure that awaits it knows which.
        if "requestLine" in message and Identity(message).method == "REGISTER":
            return
        text = f"{label(message)} came from {flow} to {format_address(flow.local)}"
        self.port.deliver({"text": text}, "IMS_Protection.IMS_Unprotected")

    def _refused(self, reason: str) -> None:
        self.port.deliver({"text": reason}, "IMS_Protection.IMS_EspRefusal")
