"""Which headers of a captured message the test sends, and which it shows. Never a credential."""

import re
import textwrap

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.captures.conversion.notation import WIDTH
from pyttcn.stdlib.sip.codec.header_section import split_line, unfold
from pyttcn.stdlib.sip.codec.headers import canonical
from pyttcn.stdlib.sip.codec.syntax import to_text
from pyttcn.stdlib.sip.monitor.message import Message
from pyttcn.stdlib.sip.text.templates import like

# What differs from call to call, or from network to network.
_OF_ONE_CALL = {
    *("via", "from", "to", "call-id", "cseq", "contact", "route", "record-route", "path"),
    *("content-length", "max-forwards", "rseq", "rack", "date", "timestamp", "session-id"),
    *("service-route", "p-charging-vector", "p-charging-function-addresses", "replaces", "join"),
    *("refer-to", "referred-by", "target-dialog", "sip-etag", "sip-if-match"),
}
# What changes how a peer behaves, and names no address.
_SENT = {
    *("supported", "require", "session-expires", "min-se", "expires", "min-expires", "event"),
    *("subscription-state", "info-package", "recv-info", "reason", "privacy", "refer-sub"),
    *("subject", "priority", "p-early-media", "answer-mode", "retry-after", "unsupported"),
}
_NEEDED_BY = {"allow": (405,), "accept": ("SUBSCRIBE", 415)}
_OPTIONS = ("100rel", "timer", "replaces", "norefersub", "eventlist")
"""The extensions that a test can keep to with the library's procedures."""
_SECRET_WORDS = r"auth|secur|secret|passw|pwd|token|key|cookie|credential|signature|nonce|jwt"
_has_secret_name = re.compile(
    rf"{_SECRET_WORDS}|^identity|^y$|hash|hmac|digest|(?<![a-z])(?:pin|pass|sig|otp)(?![a-z])"
).search
holds_secret = re.compile(
    rf"(?:{_SECRET_WORDS}|pn-[a-z]+|\bpin|\bpass)[\w-]{{0,20}}+\"?\s?[=:>]"
    r"|\b(?:digest|basic|bearer) |(?:sips?:|//)[^\s@:/]*+:[^\s@/>]*+@|\binline:|eyJ[\w-]{8}",
    re.IGNORECASE,
).search
holds_address = re.compile(r"(?:[0-9]{1,3}\.){3}[0-9]|\[[0-9A-Fa-f]*+:[0-9A-Fa-f:.]++\]").search
_LONGEST_SHOWN, _MOST_SHOWN = 400, 12
_ROOM = WIDTH - len('  //         ")')


def _lines(message: Message) -> list[tuple[str, str]]:
    """Those that are safe to write, and that `like` takes."""
    head = unfold(to_text(message.packet.data.partition(b"\r\n\r\n")[0]))
    found = []
    for name, value in map(split_line, head.split("\r\n")[1:]):
        value = " ".join(value.split())
        line = f"{name}: {value}"
        if not name or _has_secret_name(canonical(name)) or len(line) > _LONGEST_SHOWN:
            continue
        if value and line.isprintable() and "\\" not in line and not holds_secret(value):
            try:
                like(line)
            except PluginError:
                continue
            found.append((name, value))
    return found


def to_send(message: Message, but: tuple[str, ...], more_options: tuple[str, ...]) -> list[str]:
    found = []
    but += ("min-se",) * (message.status not in (0, 422))
    for name, value in _lines(message):
        key = canonical(name)
        is_needed = (message.status or message.method) in _NEEDED_BY.get(key, ())
        if key in but or not (key in _SENT or is_needed):
            continue
        if key in ("supported", "require") and message.status != 421:
            # In a response, the procedure says whether it is reliable.
            known = _OPTIONS[bool(message.status) :] + more_options
            value = ", ".join(e for e in value.replace(",", " ").split() if e.lower() in known)
        if value:
            found.append(f"{name}: {value}")
    return found


def unkept_options(message: Message, more_options: tuple[str, ...]) -> list[str]:
    required = message.headers.get("require", {}).get("optionsTags", ())
    return [each for each in required if each.lower() not in _OPTIONS + more_options]


def as_literal(lines: list[str], room: int = _ROOM) -> list[str]:
    """One string over several lines. A line that goes on after a break is indented further."""
    wrapped = [
        part
        for line in lines
        for part in textwrap.wrap(
            line.replace('"', '""'),
            room,
            subsequent_indent="  ",
            break_long_words=False,
            break_on_hyphens=False,
        )
    ]
    if any(each[0] == " " and split_line(each.strip())[0] for each in wrapped):
        wrapped = [line.replace('"', '""') for line in lines]  # It would read as another header.
    return ('"' + "\n ".join(wrapped) + '"').split("\n")


def _is_lasting(name: str, value: str) -> bool:
    is_product = canonical(name) in ("user-agent", "server")  # Its version may look like one.
    return canonical(name) not in _OF_ONE_CALL and (is_product or not holds_address(value))


class Comments:
    """Each header line is shown once, with the first message that has it."""

    def __init__(self) -> None:
        self._shown: set[str] = set()

    def of(self, message: Message, subject: str) -> list[str]:
        lines = (f"{n}: {v}" for n, v in _lines(message) if _is_lasting(n, v))
        new = [
            each
            for each in dict.fromkeys(lines)
            if each not in self._shown and max(map(len, as_literal([each]))) <= _ROOM + 2
        ][:_MOST_SHOWN]
        self._shown.update(new)
        if not new:
            return []
        first, *rest = as_literal(new)
        text = [f"{subject} had:", f"like({first}", *(f"     {each}" for each in rest)]
        text[-1] += ")"
        return [f"  // {each}" for each in text]
