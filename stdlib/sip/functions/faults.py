"""The malformed headers that keep a procedure from going on."""

from pyttcn.interpreter.plugin import trusted
from pyttcn.stdlib.sip import malformed
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.dialog.as_client import attempt_of
from pyttcn.stdlib.sip.dialog.usages import DIALOG_METHODS, TARGET_REFRESHES
from pyttcn.stdlib.sip.fields import Identity
from pyttcn.stdlib.sip.functions.agents import agent_numbered


@trusted
def fx_dialog_fault(number: int, handle: Record) -> str:
    agent = agent_numbered(number)
    dialogs, dialog = agent.stack.dialogs.named(handle)
    if not (fault := dialog.contact_fault or dialog.route_fault):
        return ""
    is_anew = dialogs.origin.phase == "TERMINATED_E" and dialogs.origin.remote_tag is None
    return "" if agent.settings.raw or is_anew else f"the peer's {fault}"


@trusted
def fx_request_fault(number: int, request: Record) -> str:
    identity = Identity(request)
    if agent_numbered(number).settings.raw:
        return ""
    fields = ["contact"] if identity.method in (*TARGET_REFRESHES, "REGISTER") else []
    if identity.method in DIALOG_METHODS and identity.to_tag is None:
        fields.append("recordRoute")
    return malformed.fault_in(request["msgHeader"], *fields)


@trusted
def fx_response_fault(number: int, response: Record) -> str:
    agent, identity = agent_numbered(number), Identity(response)
    dialogs = agent.stack.dialogs.find(identity.call_id, identity.from_tag)
    attempt = attempt_of(dialogs, identity) if dialogs else None
    if agent.settings.raw or attempt is None:
        return ""
    # A peer rightly echoes what the test has sent malformed.
    asked = attempt.request["msgHeader"]
    fields = [*malformed.PARTIES]
    if identity.method in (*TARGET_REFRESHES, "REGISTER") and identity.status < 400:
        fields.append("contact")
    if identity.method in DIALOG_METHODS and attempt.to_tag is None and identity.status < 300:
        fields.append("recordRoute")
    if identity.method == "REGISTER" and identity.status < 300:
        fields.append("serviceRoute")
    ours = [field for field in fields if not malformed.lines_of(asked, field)]
    return malformed.fault_in(response["msgHeader"], *ours)


@trusted
def fx_header_fault(headers: Record) -> str:
    return malformed.fault_in(headers, *malformed.FIELDS)


@trusted
def fx_without_malformed(headers: Record) -> Record:
    return malformed.without_malformed(headers)


@trusted
def fx_with_substitutes(headers: Record) -> Record:
    return malformed.with_substitutes(headers)
