"""A request that may take another way than its first.

It moves to TCP for its size (RFC 3261 clause 18.1.1), and to the next server when one fails
(RFC 3263 clause 4.3). The test sees only the outcome of the last way.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

from pyttcn.interpreter.plugin import format_address
from pyttcn.stdlib.sip.codec.messages import encode, label
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.composing import with_headers
from pyttcn.stdlib.sip.dialog.as_client import attempt_of
from pyttcn.stdlib.sip.fields import Identity, with_parameter
from pyttcn.stdlib.sip.transaction.machine import Wire
from pyttcn.stdlib.sip.transport.flows import Connection, Flow

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.agent import Agent
    from pyttcn.stdlib.sip.locator import Selection

LARGEST_OVER_UDP = 1300
_SECONDS_AVOIDED = 60.0
_LONGEST_AVOIDED = 3600


class Rerouting:
    def __init__(
        self,
        agent: "Agent",
        request: Record,
        flow: Flow,
        selection: "Selection | None",
        over_stream: Callable[[], object] | None,
    ) -> None:
        self.sent = self._request = request
        """As it last went."""
        self._agent = agent
        self._flow = flow
        self._selection = selection
        self._over_stream = over_stream
        self._targets = list(selection.targets) if selection else []
        """The present one, and those that are left."""
        self._failures: list[str] = []

    def send(self, *, may_switch: bool = True) -> Wire:
        agent, stack, request, flow = self._agent, self._agent.stack, self._request, self._flow
        identity, data, otherwise = Identity(request), encode(request), self._over_stream
        is_large = not flow.reliable and len(data) > LARGEST_OVER_UDP
        if may_switch and is_large and self._can_switch(identity):
            flow = flow.endpoint.connection("TCP", flow.remote, agent.settings.tls(None))
            # Contact stays, since it says how we want to be reached.
            via = agent.addressed(request, identity, flow)["msgHeader"]["via"]
            request = with_headers(request, via=via)
            identity, data, otherwise = Identity(request), encode(request), self._return_to_udp
        if request is not self.sent and identity.method == "INVITE":
            stack.rerouted.add(Identity(self.sent).transaction(), self, len(data))
        self.sent = request
        wire = Wire(data, identity.method, flow, identity, False, (), otherwise)
        stack.clients.send(agent, request, identity, wire)
        if self._selection and (transaction := stack.clients.active.get(identity.transaction())):
            transaction.failover = self
            if len(self._targets) > 1:
                stack.monitoring.expect_no_response(identity)
        return wire

    def top_via(self) -> Record:
        """For the CANCEL, which the test may have built from its own copy of the INVITE."""
        via = self.sent["msgHeader"]["via"]
        return {**via, "viaBody": via["viaBody"][:1]}

    def _can_switch(self, identity: Identity) -> bool:
        agent = self._agent
        return agent.settings.switch_to_tcp and not self._flow.ended and agent.wrote_via(identity)

    def _return_to_udp(self) -> None:
        identity = Identity(self.sent)
        if transaction := self._agent.stack.clients.active.get(identity.transaction()):
            transaction.drop()
        if not self._flow.endpoint.is_closed:
            self._send_again(may_switch=False)

    # ---- For the transaction

    @property
    def has_next(self) -> bool:
        if len(self._targets) < 2 or not self._agent.is_open:
            return False
        identity = Identity(self.sent)
        dialogs = self._agent.stack.dialogs.find(identity.call_id, identity.from_tag)
        cancel = dialogs.attempts.get("CANCEL") if dialogs else None
        return cancel is None or cancel.number != identity.number

    def refused(self, response: Record) -> None:
        """After a 503, other calls avoid the server only if it asks (RFC 3261 clause 21.5.4)."""
        wait = response["msgHeader"].get("retryAfter", {}).get("deltaSec", 0)
        if not self.fail_over(label(response), min(wait, _LONGEST_AVOIDED)):
            self._agent.stack.exhausted.add(Identity(response).transaction(), self.history())

    def fail_over(self, cause: str, seconds: float = _SECONDS_AVOIDED) -> bool:
        """Notes that the present server has failed, and says whether another is being tried."""
        agent, selection, failed = self._agent, self._selection, self._targets[0]
        assert selection is not None
        self._failures.append(f"{format_address(failed[1:])} over {failed.transport} ({cause})")
        if seconds:
            agent.stack.locator.avoid(failed, seconds)
        selection.targets.sort(key=lambda each: each == failed)
        if not self.has_next:
            return False
        del self._targets[0]
        agent.stack.monitoring.withdraw(Identity(self.sent))
        if isinstance(self._flow, Connection) and not (self._flow.is_up or self._flow.ended):
            self._flow.abandon(cause)  # Should it still come up, it would deliver the request.
        flow = agent.router.flow_to_address(self._targets[0], selection.home, selection.name)
        self._flow = flow
        identity = Identity(self._request)
        text = f"{identity.method} goes to {flow}, after {self._failures[-1]}"
        agent.note(text)
        agent.stack.environment.log(text)
        self._request = _with_branch(agent.addressed(self._request, identity, flow), agent.branch())
        self._send_again(may_switch=True)
        return True

    def history(self) -> str:
        assert self._selection is not None
        tried = f"; tried {', then '.join(self._failures)}" if self._failures else ""
        return f"{tried}; {self._selection.location.report}"

    def _send_again(self, *, may_switch: bool) -> None:
        """The dialog's state follows, so that a CANCEL or a retry with credentials does too."""
        before = self.sent["msgHeader"]
        self._agent.last_sent = self.send(may_switch=may_switch)
        identity = Identity(self.sent)
        dialogs = self._agent.stack.dialogs.find(identity.call_id, identity.from_tag)
        attempt = attempt_of(dialogs, identity) if dialogs else None
        if dialogs is None or attempt is None:
            return
        attempt.request, attempt.heard = self.sent, False
        if dialogs.contact == before.get("contact"):
            dialogs.contact = self.sent["msgHeader"].get("contact")
        dialog = dialogs.origin if identity.to_tag is None else dialogs.dialogs.get(identity.to_tag)
        if dialog is not None:
            dialog.flow = self._flow
        if identity.to_tag is None and identity.method == "INVITE" and not dialogs.is_decided:
            dialogs.current, dialogs.provisionals = dialogs.origin, ()
            dialogs.dialogs.clear()


def _with_branch(request: Record, branch: str) -> Record:
    via = request["msgHeader"]["via"]
    if not via["viaBody"]:
        return request
    top, *others = via["viaBody"]
    top = {**top, "viaParams": with_parameter(top.get("viaParams"), "branch", branch)}
    return with_headers(request, via={**via, "viaBody": [top, *others]})
