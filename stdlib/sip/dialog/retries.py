"""Sending a refused request again: with credentials, a longer session, or to another target."""

from typing import TYPE_CHECKING

from pyttcn.stdlib.sip.codec.addresses import uri_of
from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.codec.uris import write_uri
from pyttcn.stdlib.sip.composing import request_uri, with_headers
from pyttcn.stdlib.sip.dialog import session_timers
from pyttcn.stdlib.sip.dialog.state import Attempt, DialogSet
from pyttcn.stdlib.sip.fields import contacts, sequence_header, with_parameter

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.agent import Agent

MOST_TARGETS = 8
_MOST_INTERVALS = 4
_CHALLENGES = (401, 407)
_REDIRECTIONS = (300, 301, 302)


def is_due(agent: "Agent", attempt: Attempt) -> bool:
    """Whether the port's settings say to send it again, after the refusal that it has had."""
    refusal, settings = attempt.refusal, agent.settings
    if refusal is None:
        return False
    status = refusal["statusLine"]["statusCode"]
    if status in _CHALLENGES:
        return bool(agent.credentials.answerable(attempt, refusal))
    if status == 422 and settings.session_expires and attempt.intervals < _MOST_INTERVALS:
        asked = attempt.request["msgHeader"]
        if session_timers.raised_interval(asked, refusal["msgHeader"]):
            return True
    return settings.follow_redirects and bool(_targets(agent, attempt, refusal))


def again(agent: "Agent", dialogs: DialogSet, attempt: Attempt) -> Record:
    """The next request of an attempt that `is_due` (RFC 3261 clauses 8.1.3.4 and 8.1.3.5)."""
    request, refusal = attempt.request, attempt.refusal
    assert refusal is not None
    asked, status = request["msgHeader"], refusal["statusLine"]["statusCode"]
    dialog = dialogs.dialogs.get(attempt.to_tag or "", dialogs.origin)
    if status in _CHALLENGES:
        agent.credentials.accept(dialogs, attempt, refusal)
    elif status == 422 and (least := session_timers.raised_interval(asked, refusal["msgHeader"])):
        attempt.intervals += 1
        dialogs.least_interval = least
        request = with_headers(request, **session_timers.with_interval(asked, least))
    else:
        request = _redirected(agent, dialogs, attempt, refusal)
    attempt.number = dialogs.next_number(dialog)
    attempt.heard, attempt.final, attempt.refusal = False, None, None
    top, *others = asked["via"]["viaBody"]
    params = with_parameter(top.get("viaParams"), "branch", agent.branch())
    request = with_headers(
        request,
        via={**asked["via"], "viaBody": [{**top, "viaParams": params}, *others]},
        cSeq=sequence_header(attempt.number, refusal["msgHeader"]["cSeq"]["method"]),
    )
    return agent.credentials.sign(dialogs, request)


def _redirected(agent: "Agent", dialogs: DialogSet, attempt: Attempt, refusal: Record) -> Record:
    request = attempt.request
    target, *others = _targets(agent, attempt, refusal)
    attempt.tried += (write_uri(request["requestLine"]["requestUri"]),)
    attempt.untried = tuple(others)
    # What one server has asked for is not shown to another. The proxy stays the same.
    attempt.challenges = 0
    attempt.realms = tuple(each for each in attempt.realms if each[0] != "authorization")
    sessions = (dialogs.sessions or {}).items()
    dialogs.sessions = {realm: each for realm, each in sessions if realm[0] != "authorization"}
    headers = {name: e for name, e in request["msgHeader"].items() if name != "authorization"}
    line = {**request["requestLine"], "requestUri": target}
    return {**request, "requestLine": line, "msgHeader": headers}


def _targets(agent: "Agent", attempt: Attempt, refusal: Record) -> list[Record]:
    """The best first. A target that fails makes way for the next, unless it speaks for all."""
    status, uri = refusal["statusLine"]["statusCode"], attempt.request["requestLine"]["requestUri"]
    is_final = status >= 600 or status == 487 or len(attempt.tried) + 1 >= MOST_TARGETS
    if attempt.to_tag is not None or is_final:
        return []
    given = contacts(refusal["msgHeader"]) if status in _REDIRECTIONS else []
    new = [
        request_uri(uri_of(e["addressField"])) for e in sorted(given, key=_quality, reverse=True)
    ]
    schemes = ["sips"] if uri["scheme"] == "sips" else ["sip", "sips"]
    if agent.settings.proxy is not None and uri["scheme"] != "sips":
        schemes.append("tel")
    found = {write_uri(e): e for e in (*new, *attempt.untried) if e["scheme"] in schemes}
    return [e for text, e in found.items() if text not in (*attempt.tried, write_uri(uri))]


def _quality(contact: Record) -> float:
    text = find(contact.get("contactParams"), "q") or "1"
    return float(text) if text.isascii() and text.replace(".", "", 1).isdigit() else 1.0
