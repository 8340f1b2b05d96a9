"""Collects the statements of a test case, and the parameters that they turn out to need."""

import math
import re
from collections.abc import Callable
from ipaddress import ip_address

from pyttcn.stdlib.captures.conversion import headers, notation
from pyttcn.stdlib.captures.conversion.descriptions import Descriptions
from pyttcn.stdlib.captures.hops import Sighting
from pyttcn.stdlib.sip.codec.syntax import Record, to_text
from pyttcn.stdlib.sip.codec.uris import write_uri
from pyttcn.stdlib.sip.monitor.message import Message

_USUAL_WAIT = 35.0
_LONGEST_BODY = 2000
_SHORTEST_LOOP = 3


def user_of(uri: Record | None) -> str:
    """Without the password that it may have."""
    found = re.match(r"(?i)sips?:([^:@]*+)[^@]*+@|tel:([^;]++)", write_uri(uri)) if uri else None
    return found[1] or found[2] or "" if found else ""


def domain_of(uri: Record | None) -> str:
    """Empty for an IP address, which belongs to the network of the capture."""
    host = str(uri["components"].get("sip", {}).get("hostPort", {}).get("host", "")) if uri else ""
    try:
        ip_address(host.strip("[]"))
    except ValueError:
        return host
    return ""


def plain_uri(uri: Record | None) -> str:
    """With loopback for an IP address, and none of the parameters that may hold a token."""
    if uri and "sip" not in uri["components"]:
        text = write_uri(uri)
        return text.partition(";")[0] if headers.holds_secret(text) else text
    user = user_of(uri)
    is_phone = bool(uri and re.search(r";user=phone\b", write_uri(uri)))
    return f"sip:{user}{'@' * bool(user)}{domain_of(uri) or '127.0.0.1'}" + ";user=phone" * is_phone


class Writer:
    def __init__(self, warn: Callable[[str], object]) -> None:
        self.warn = warn
        self.parameters: dict[str, tuple[str, str]] = {}
        """The default and the comment of each that the statements name."""
        self.needs_password = False
        self.descriptions: Descriptions | None = None
        """Unless the library writes the SDP."""
        self.now = 0.0
        """When the message of the latest statement passed."""
        self._blocks: list[list[str]] = []
        self._declared: set[str] = set()
        self._comments = headers.Comments()

    @property
    def more_options(self) -> tuple[str, ...]:
        return ("precondition",) if self.descriptions else ()

    def sdp(self, it: Sighting | None) -> str:
        """The argument for the body of a message that the party sent, if its SDP is written out."""
        if not (it and it.message.sdp and self.descriptions):
            return ""
        self.parameter("px_media_host", "127.0.0.1", "The IPv4 address in the test's SDP.")
        return self.descriptions.argument(it.message)

    def statement(self, name: str, *arguments: str, into: str = "") -> None:
        """`into` is the type and the name of the variable that takes the result."""
        before = ""
        if into:
            before = f"{into.split()[1]} := " if into in self._declared else f"var {into} := "
            self._declared.add(into)
        self._blocks.append(notation.call(name, *arguments, before=before))

    def assign(self, variable: str, items: list[str]) -> None:
        lines = (",\n".join(items) + " };").split("\n")
        self._blocks.append([f"  {variable} := {{", *(f"    {each}" for each in lines)])

    def line(self, text: str) -> None:
        self._blocks.append([f"  {text}"])

    def show(self, it: Sighting | None) -> None:
        """The headers of a message that the next statement receives."""
        if it and (lines := self._comments.of(it.message, f"The {_short_name(it.message)}")):
            self._blocks.append(lines)

    def limit(self, awaited: Sighting) -> str:
        """An argument, if the message came later than a procedure usually waits."""
        wait = (awaited.time - self.now) * 1.2
        return f"p_limit := {math.ceil(min(wait, 1e6) / 10) * 10}.0" if wait > _USUAL_WAIT else ""

    def parameter(self, name: str, default: str, comment: str) -> str:
        numbered = name
        while self.parameters.setdefault(numbered, (default, comment))[0] != default:
            numbered = f"{name}_{len(self.parameters)}"
        return numbered

    def changes(self, message: Message, *more: str, but: tuple[str, ...] = ()) -> str:
        lines = [*headers.to_send(message, but, self.more_options), *more]
        if not lines:
            return ""
        return "p_changes := " + f"\n{' ' * 13}".join(headers.as_literal(lines, 76))

    def content(self, message: Message, but: tuple[str, ...] = ()) -> list[str]:
        """The arguments for the headers and the body of a message that has no SDP."""
        data = message.packet.data.partition(b"\r\n\r\n")[2]
        kind = message.headers.get("contentType", {}).get("mediaType", "")
        if not message.has_body or message.sdp:
            return [self.changes(message, but=but)]
        text = to_text(data)
        is_safe = re.fullmatch(r"[\w.+-]++/[\w.+-]++", kind) and not headers.holds_secret(text)
        if not is_safe or len(data) > _LONGEST_BODY or kind.startswith("multipart/"):
            self.warn(f"the body of the {_short_name(message)} is left out")
            return [self.changes(message, but=but)]
        if re.search("[\0-\x08\udc80-\udcff]", text):
            digits = re.findall(".{1,64}", data.hex().upper())
            body = "{\n  commonBinary := " + "\n    & ".join(f"'{each}'O" for each in digits) + " }"
        else:
            pieces = notation.text_pieces(text)
            body = f"m_text({' & '.join(pieces)})"
            if len(body) > 76:
                body = "m_text(\n  " + "\n  & ".join(pieces) + ")"
        return [self.changes(message, f"Content-Type: {kind}", but=but), f"p_body := {body}"]

    def lines(self) -> list[str]:
        """A statement that comes many times in a row becomes a loop."""
        lines: list[str] = []
        index = 0
        while index < len(self._blocks):
            block, count = self._blocks[index], 1
            while self._blocks[index + count : index + count + 1] == [block]:
                count += 1
            if count >= _SHORTEST_LOOP:
                lines += [f"  for (var integer i := 0; i < {count}; i := i + 1) {{"]
                lines += [*(f"  {each}" for each in block), "  }"]
            else:
                lines += block * count
            index += count
        return lines


def _short_name(message: Message) -> str:
    return notation.commented(message.name[:40])
