"""The adapter behind `SippPort`. It only joins a call to its component's port."""

from typing import Any

from pyttcn.interpreter.plugin import (
    Adapter,
    Annotation,
    Difference,
    Environment,
    Packet,
    PluginError,
    Type,
    environment,
    format_address,
)
from pyttcn.stdlib.sipp.calls.call import Call


class Calls(dict[int, Call]):
    """Those of one side, by the number that their components know them by."""

    made = 0

    def __missing__(self, number: int) -> Call:
        raise PluginError("the component has no call: f_begin_call or f_listen comes first")


def calls_of(side: Environment) -> Calls:
    calls: Calls | None = side.shared.get("sipp calls")
    if calls is None:
        calls = side.shared["sipp calls"] = Calls()
    return calls


def call_of(number: int) -> Call:
    return calls_of(environment())[number]


class SippAdapter(Adapter):
    trusted = True
    _number = 0

    def map(self, *arguments: Any) -> None:
        for name in self.port.settings:
            raise PluginError(f"a scenario's port has no setting {name!r}; it has none")
        self._number = arguments[0] if arguments else 0
        calls_of(self.port.environment)[self._number].port = self.port

    def unmap(self, *arguments: Any) -> None:
        if call := calls_of(self.port.environment).pop(self._number, None):
            call.close()

    def send(self, value: Any, of: Type, to: Any) -> None:
        raise PluginError("a scenario sends with f_send")

    def explain_silence(self) -> str | None:
        call = calls_of(self.port.environment).get(self._number)
        if call is None:
            return None
        where = (
            f"{format_address(call.board.endpoint.address)} over {call.context.settings.transport}"
        )
        parts = [f"nothing for this call has arrived at {where}"]
        if call.last_sent.data:
            parts.append(f"the last message sent was {call.last_sent.label}, to {call.flow}")
        return "; ".join([*parts, *call.troubles()])

    def explain_difference(self, difference: Difference) -> str | None:
        field, expected, found = difference.path[:1], difference.expected, difference.found
        if field == ("answersOurs",):
            return "it answers no request that this call has sent outside its named transactions"
        if field == ("transactions",):
            return "its branch is not that of the transaction"
        if field in (("status",), ("method",)):
            return f"the {field[0]} should be {expected}, but " + (
                f"is {found}" if found else "it has none"
            )
        return None

    @staticmethod
    def annotate_packet(packet: Packet) -> Annotation | None:
        from pyttcn.stdlib.sip.annotation import annotation_of

        return annotation_of(packet.data)
