"""From a capture to the text of a test: choose the call, follow one party, write the steps."""

import os
import textwrap
from collections.abc import Callable

from pyttcn.interpreter.plugin import Conversion, PluginError
from pyttcn.stdlib.captures.conversion import descriptions
from pyttcn.stdlib.captures.conversion.flow import Flow, flow_of, requests_in
from pyttcn.stdlib.captures.conversion.notation import WIDTH, call, commented, literal
from pyttcn.stdlib.captures.conversion.steps import Steps
from pyttcn.stdlib.captures.conversion.writer import Writer, domain_of, plain_uri, user_of
from pyttcn.stdlib.captures.hops import Sighting, sightings_of
from pyttcn.stdlib.captures.messages import trace

# A test must not reach the captured network unless it is told to.
_LOOPBACK = "127.0.0.1:5060"
_TRANSPORTS = ("udp", "tcp", "tls", "ws", "wss")


def converted(conversion: Conversion) -> str:
    told: set[str] = set()

    def warn(text: str) -> None:
        if text not in told:
            told.add(text)
            conversion.warn(text, None)

    with trace.read(conversion.path, conversion.warn, conversion.progress) as whole:
        if whole.absence:
            raise PluginError(whole.absence)
        chosen = _usual_call(whole) if conversion.call is None else whole.call(conversion.call)
    origin = f"call {chosen.number} of {commented(os.path.basename(conversion.path))[:60]}"
    return script_of(sightings_of(chosen.messages), conversion.role != "callee", origin, warn)


def script_of(
    sightings: list[Sighting], is_caller: bool, origin: str, warn: Callable[[str], object]
) -> str:
    flow, out = flow_of(sightings, is_caller, warn), Writer(warn)
    Steps(flow, out, _declare(flow, out, is_caller)).write()
    body = out.lines()
    if not any(" f_" in each for each in body if not each.startswith("  //")):
        raise PluginError("the call has no request with a response, so there is nothing to test")
    return "\n".join([*_head(origin, out, is_caller, body), *_test_case(flow, out, body), ""])


def _usual_call(whole: trace.Trace) -> trace.Call:
    """The first that an INVITE starts, or else the first with a re-INVITE, or else the first."""
    with_invite = None
    for each in whole.calls():
        if any(it.data.startswith(b"INVITE ") for it in each.messages):
            requests = [it.message for it in requests_in(sightings_of(each.messages))]
            if any(it.method == "INVITE" and not it.to_tag for it in requests):
                return each
            with_invite = with_invite or each
    return with_invite or whole.call("1")


def _declare(flow: Flow, out: Writer, is_caller: bool) -> str:
    """The parameters that every test has. It returns the expression for the caller's target."""
    first = flow.transactions[0]
    request, transport = first.request, first.sighting.packet.transport.lower()
    if is_caller:
        out.parameter("px_remote", _LOOPBACK, "The system under test, as HOST:PORT.")
        out.parameter("px_local", "", "Where the test listens; if empty, on a free port.")
    else:
        out.parameter("px_local", _LOOPBACK, "Where the test listens, as HOST:PORT.")
        out.parameter("px_remote", "", "A proxy, for any request that you add outside the call.")
    out.parameter("px_transport", transport if transport in _TRANSPORTS else "udp", "")
    if not is_caller:
        return ""
    sender = request.address("fromField")
    user = user_of(sender)
    if user and domain_of(sender):
        user += f"@{domain_of(sender)}"
    out.parameter("px_user", user or "user", "Who calls.")
    uri = request.address("toField") if request.to_tag else request.uri
    if request.method == "REGISTER":
        return "px_remote"
    if uri and (domain_of(uri) or "sip" not in uri["components"]):
        return out.parameter("px_target", plain_uri(uri), "Who is called, through px_remote.")
    if not user_of(uri):
        return "px_remote"
    service = out.parameter("px_service", user_of(uri), "The user who is called at px_remote.")
    return f'"sip:" & {service} & "@" & px_remote'


def _head(origin: str, out: Writer, is_caller: bool, body: list[str]) -> list[str]:
    about = f"Made from {origin}. The test is the {'caller' if is_caller else 'callee'}."
    if any(each.startswith("  // like(") for each in body):
        about += " To check headers too, give a like(...) below to its procedure as p_expected."
    lines = [f"// {each}" for each in textwrap.wrap(about, WIDTH - 3)]
    lines += ["import from SIP all;", ""]
    if out.needs_password:
        out.parameter("px_password", "change-me", "The capture's credentials are not copied.")
    for name, (default, comment) in out.parameters.items():
        kind = "charstring" if default.isascii() else "universal charstring"
        declaration = f"modulepar {kind} {name} := {literal(default)};"
        if len(declaration) > WIDTH:
            declaration = declaration.replace(" := ", " :=\n  ", 1)
        lines += [f"// {comment}"] * bool(comment) + [declaration]
    has_sdp = "px_media_host" in out.parameters
    if has_sdp or any("c_crlf" in each for each in body):
        lines += ["", "const charstring c_crlf := int2char(13) & int2char(10);"]
    return [*lines, *[descriptions.FUNCTION] * has_sdp, ""]


def _test_case(flow: Flow, out: Writer, body: list[str]) -> list[str]:
    first = flow.transactions[0]
    settings = ["px_local", "px_remote"]
    if first.is_ours:
        settings += ["px_user", "px_password" * out.needs_password]
    elif out.needs_password:
        settings += ['"callee"', "px_password"]
    opening = call("f_open", *settings, "p_transport := px_transport")
    return ["testcase tc_call() runs on UserAgent {", *opening, *body, "}"]
