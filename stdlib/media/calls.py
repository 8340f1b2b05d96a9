"""The calls of one side that have media. This is the SIP stack's `MediaHandler`."""

from collections.abc import Iterator

from pyttcn.interpreter.plugin import Environment, PluginError
from pyttcn.stdlib.media import descriptions, dtmf_relay, sdes
from pyttcn.stdlib.media.call import Call, Settings
from pyttcn.stdlib.media.streams.telephone_events import MOST_UNREAD
from pyttcn.stdlib.media.streams.ticker import ticker_of
from pyttcn.stdlib.sip.agent import Agent
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.dialog.state import DialogSet
from pyttcn.stdlib.sip.fields import Identity, sdp_of
from pyttcn.stdlib.sip.stack import stack_of
from pyttcn.stdlib.sip.transport.flows import Flow


def calls_of(environment: Environment) -> "Calls":
    environment = environment.host
    calls: Calls | None = environment.shared.get("media calls")
    if calls is None:
        calls = environment.shared["media calls"] = Calls(environment)
    return calls


class Calls:
    def __init__(self, environment: Environment) -> None:
        self._stack = stack = stack_of(environment)
        self._ticker = ticker_of(environment)
        self._phones: list[Settings] = []
        self._open: dict[Call, None] = {}
        self._ports_tried = 0
        stack.dialogs.media = self
        stack.watchers.append(self._received)
        environment.at_end(self._close_all)

    def phone(self, settings: Settings) -> int:
        """Phones with the same settings share a number, so a load test does not pile them up."""
        if settings not in self._phones:
            self._phones.append(settings)
        return self._phones.index(settings) + 1

    def named(self, agent: Agent, handle: Record) -> Call:
        dialogs = self._stack.dialogs.named(handle)[0]
        call = self._call(agent, dialogs)
        if call is None:
            raise PluginError("the call has no media, since no Phone has a part in it")
        call.follow()
        return call

    def offer(self, agent: Agent, dialogs: DialogSet, offer: str) -> str:
        call = self._call(agent, dialogs)
        if call is None or descriptions.audio_place(offer) is None:
            return offer
        keys = list(map(call.key, sdes.SUITES)) if call.settings.needs_srtp else []
        return descriptions.fitted_offer(offer, self._port(agent, call, offer), keys)

    def answerable(self, agent: Agent, dialogs: DialogSet, offer: str) -> str:
        call = self._call(agent, dialogs)
        return offer if call is None else descriptions.answerable(offer, call.settings.needs_srtp)

    def answer(self, agent: Agent, dialogs: DialogSet, offer: str, answer: str) -> tuple[str, str]:
        call = self._call(agent, dialogs)
        if call is None:
            return answer, ""
        needs_srtp, has_audio = (
            call.settings.needs_srtp,
            descriptions.audio_place(answer) is not None,
        )
        port = self._port(agent, call, answer) if has_audio else 0
        fitted = descriptions.fitted_answer(offer, answer, port, needs_srtp, call.key)
        return fitted, "" if has_audio else descriptions.security_fault(offer, needs_srtp)

    def sent(self, agent: Agent, message: Record) -> None:
        self._ticker.catch_up()
        identity, table = Identity(message), self._stack.dialogs
        if identity.status:
            dialogs = table.of_peer_request(identity)
        else:
            dialogs = table.find(identity.call_id, identity.from_tag)
        if dialogs is None:
            return
        is_new = dialogs.media is None and agent.phone and identity.method != "OPTIONS"
        if is_new and (sdp := sdp_of(message)):
            dialogs.media = self._take_over(dialogs, sdp)
            self._call(agent, dialogs)
        if isinstance(dialogs.media, Call):
            dialogs.media.follow()

    def _received(self, message: Record, flow: Flow) -> None:
        self._ticker.catch_up()
        if "msgHeader" not in message:
            return
        identity, table = Identity(message), self._stack.dialogs
        if identity.status:
            dialogs = table.find(identity.call_id, identity.from_tag)
        else:
            dialogs = table.of_peer_request(identity)
        call = dialogs and dialogs.media
        if not (dialogs and isinstance(call, Call)):
            return
        call.follow()
        is_info = identity.method == "INFO" and not identity.status and not call.is_over
        if is_info and identity.from_tag in dialogs.dialogs and identity.number > call.last_info:
            call.last_info = identity.number
            call.info_digits = (call.info_digits + dtmf_relay.digit_in(message))[:MOST_UNREAD]

    def _call(self, agent: Agent, dialogs: DialogSet) -> Call | None:
        if dialogs.media is None and agent.phone:
            call = dialogs.media = Call(dialogs, agent, self._phones[agent.phone - 1], self._open)
            if agent.port.environment.load:
                agent.port.environment.at_end(call.close)
        return dialogs.media if isinstance(dialogs.media, Call) else None

    def _take_over(self, dialogs: DialogSet, sdp: str) -> Call | None:
        """Changes to a message can give it another tag or Call-ID than its SDP was written for."""
        port = descriptions.audio_port(sdp)
        for call in self._open:
            if call.stream.local[1] == port and not call.dialogs.current.negotiation.last_sent:
                call.dialogs.media, call.dialogs = None, dialogs
                return call
        return None

    def _port(self, agent: Agent, call: Call, description: str) -> int:
        if not call.stream.is_open:
            ports = call.settings.ports
            call.open(_local_host(agent, call.dialogs, description), ports and self._in_turn(ports))
        return call.stream.local[1]

    def _in_turn(self, ports: range) -> Iterator[int]:
        """A port that was just freed may still get the last call's packets."""
        for _ in ports:
            self._ports_tried += 1
            yield ports[(self._ports_tried - 1) % len(ports)]

    def _close_all(self) -> None:
        for call in list(self._open):
            call.close()


def _local_host(agent: Agent, dialogs: DialogSet, description: str) -> str:
    if flow := dialogs.current.flow:
        return flow.local[0]
    if agent.settings.public_address is None:
        return descriptions.host_of(description)
    return (agent.home or agent.homes[-1]).endpoint.host
