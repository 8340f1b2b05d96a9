"""The media of one call. It reads the dialog's state after each message, and follows that."""

import os
from collections.abc import Iterable
from typing import NamedTuple

from pyttcn.interpreter.plugin import Alarm, Packet, PluginError
from pyttcn.stdlib.media import descriptions, figures, sdes
from pyttcn.stdlib.media.streams.agreement import Agreement, Key, name_of
from pyttcn.stdlib.media.streams.recording import Recording
from pyttcn.stdlib.media.streams.stream import Stream
from pyttcn.stdlib.sdp.streams import streams_in
from pyttcn.stdlib.sip.agent import Agent
from pyttcn.stdlib.sip.dialog.state import Dialog, DialogSet
from pyttcn.stdlib.sip.transport.nat import is_private

_REVIEW_INTERVAL = 5.0
_MOST_REVIEWS_ALONE = 7
"""A call whose component has ended waits that many reviews for another to take it over."""
_NO_SESSION = "no offer and answer have been exchanged yet"


class Settings(NamedTuple):
    """Those of a `Phone`."""

    needs_srtp: bool
    ports: range | None
    traces_all: bool


class Call:
    def __init__(
        self, dialogs: DialogSet, agent: Agent, settings: Settings, open_calls: dict["Call", None]
    ) -> None:
        self.dialogs, self.settings, self._open_calls = dialogs, settings, open_calls
        self._environment = agent.stack.environment
        self._clock = self._environment.clock
        self.stream = Stream(self._environment, self._trace, traces_all=settings.traces_all)
        self.dialog: Dialog | None = None
        """The fork whose media this is."""
        self.fault = _NO_SESSION
        """Why the stream has no agreement."""
        self.is_over = False
        self.our_host = self.their_host = ""
        """As the descriptions give them."""
        self.last_agreement: Agreement | None = None
        self.info_digits, self.last_info = "", -1
        """The unread digits that came by INFO, and the CSeq of the last."""
        self.recording: Recording | None = None
        self._keys: dict[str, Key] = {}
        self._followed: tuple[object, ...] = ()
        self._alarm: Alarm | None = None
        self._reviews_alone = 0

    def open(self, host: str, ports: Iterable[int] | None) -> None:
        self.stream.open(host, ports)
        self._open_calls[self] = None
        if self._alarm is None:
            self._alarm = self._clock.call_later(_REVIEW_INTERVAL, self._review)

    def key(self, suite: str) -> Key:
        if suite not in self._keys:
            # Reports give the seed, so it must not make a key that protects a real call.
            is_real = not self._environment.network.is_simulated
            make = os.urandom if is_real else self._environment.random.randbytes
            self._keys[suite] = Key(suite, make(sdes.SECRET_SIZE))
        return self._keys[suite]

    def follow(self) -> None:
        dialogs, current = self.dialogs, self.dialogs.current
        has_ended = current.phase == "TERMINATED_E" or (
            current.phase == "CONFIRMED_E" and not current.in_call
        )
        self.is_over = has_ended and (dialogs.is_decided or dialogs.origin.phase != "INITIAL_E")
        if self.is_over:
            # An INVITE that is sent again, as with credentials, names the same port.
            if self.stream.agreement is not None:
                self.close()
            return
        self.dialog = dialog = self._fork()
        state = dialog.negotiation
        local, remote = state.session.local or state.local, state.session.remote or state.remote
        if dialog.phase == "TERMINATED_E":
            remote = None
        followed = local, remote, dialogs.owner.settings.symmetric
        if followed != self._followed:
            self._followed = followed
            self.stream.agree(self._agreement(dialog, local, remote))

    def close(self) -> None:
        if self not in self._open_calls:
            return
        del self._open_calls[self]
        if self._alarm is not None:
            self._alarm.cancel()
        self._alarm, self._followed = None, ()
        self.stream.close()
        if self.last_agreement is not None:
            figures.report(self._environment, self.stream, self.last_agreement)
        self.stop_recording()

    def record(self, path: str, seconds: float) -> None:
        self.stop_recording()
        self.recording = Recording(path, seconds, self._clock.now())
        self.stream.receiver.listeners.append(self.recording.add)

    def stop_recording(self) -> None:
        recording, self.recording = self.recording, None
        if recording is None:
            return
        self.stream.receiver.listeners.remove(recording.add)
        recording.finish(self._clock.now())
        if recording.is_cut:
            self._environment.log(f"the recording {recording.path} was cut at its limit")
        if recording.left_out:
            name = name_of(recording.left_out)
            self._environment.log(f"the recording {recording.path} has silence in place of {name}")

    def _fork(self) -> Dialog:
        """While the call rings, it is the newest early dialog that has a description."""
        dialogs = self.dialogs
        if not dialogs.is_decided:
            for each in reversed(dialogs.dialogs.values()):
                if each.negotiation.remote and each.phase != "TERMINATED_E":
                    return each
        return dialogs.current

    def _agreement(self, dialog: Dialog, local: str | None, remote: str | None) -> Agreement | None:
        port, flow = local and descriptions.audio_port(local), dialog.flow
        try:
            # The test may have written the description itself.
            if port and flow and (port != self.stream.local[1] or not self.stream.is_open):
                self.open(flow.local[0], [port] if port < 65535 else [])
            if not (local and remote):
                self.fault = _NO_SESSION
                return None
            before = self.stream.agreement
            agreement = descriptions.agreement_of(local, remote, before and before.remote)
        except (descriptions.NoAgreementError, PluginError) as error:
            self.fault = str(error)
            return None
        place = descriptions.audio_place(local) or 0
        self.our_host, self.their_host = (streams_in(e)[place].host for e in (local, remote))
        if self.settings.needs_srtp and agreement.our_key is None:
            self.fault = "the session has no SRTP, which this Phone requires"
            return None
        if self.dialogs.owner.settings.symmetric:
            address = agreement.remote and agreement.remote[0]
            is_hidden = not address or (is_private(address) and not _is_loopback(address))
            hosts = tuple(each.remote[0] for each in (dialog.source, flow) if each)
            agreement = agreement._replace(latches=True, known_hosts=hosts, is_hidden=is_hidden)
        self.fault, self.last_agreement = "", agreement
        return agreement

    def _review(self) -> None:
        """A call can also end with no message: when a transaction gives up, or its component."""
        self._alarm = self._clock.call_later(_REVIEW_INTERVAL, self._review)
        self.follow()
        self._reviews_alone = 0 if self.dialogs.owner.is_open else self._reviews_alone + 1
        if self.is_over or self._reviews_alone > _MOST_REVIEWS_ALONE:
            self.fault = "the component of the call had ended, and none took it over in time"
            self.close()

    def _trace(self, packet: Packet) -> None:
        self.dialogs.owner.port.trace(packet)


def _is_loopback(address: str) -> bool:
    return address.startswith("127.") or address == "::1"
