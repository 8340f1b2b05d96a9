"""Replaces keywords, to the byte as SIPp does."""

import re
import time
from collections.abc import Callable

from pyttcn.interpreter.plugin import Environment, PluginError
from pyttcn.stdlib.sipp.calls import authentication
from pyttcn.stdlib.sipp.calls.injection import InjectionFile, line_number
from pyttcn.stdlib.sipp.calls.messages import Message
from pyttcn.stdlib.sipp.calls.series import Series
from pyttcn.stdlib.sipp.calls.settings import Settings
from pyttcn.stdlib.sipp.calls.variables import Variables
from pyttcn.stdlib.sipp.reading import keywords
from pyttcn.stdlib.sipp.reading.keywords import Keyword, Template, to_bytes, to_text

LONGEST_TEXT = 1 << 20

_NOTHING = Message(b"")
_TAKE_THEIR_LINE = frozenset({"variable", "last", "field", "routes"})
"""When one of these leaves its line empty, the white space after it goes too."""
_INJECTED = re.compile(rb"\[authentication[^\]]*\]")
_NO_LENGTH = b"    0\r\n\r\n\0"


class Context:
    """All that the keywords of one call depend on."""

    def __init__(self, environment: Environment, series: Series, settings: Settings) -> None:
        self.environment, self.series, self.settings = environment, series, settings
        self.fixed: dict[str, bytes] = {}
        """The keywords that are the same for all calls at one address."""
        self.ports: dict[str, int] = {}
        """Those of them that take an offset."""
        self.keys: dict[str, bytes] = {}
        self.variables = Variables(series.globals)
        self.number = self.line = self.step = 0
        self.call_id = self.routes = self.next_url = b""
        self.cseq: int = settings.options["baseCseq"] - 1
        self.last = _NOTHING
        self.peer_tag: bytes | None = None
        self.challenge: authentication.Challenge | None = None
        self.nonce_count = 0
        self.media_ports: dict[bytes, int] = {}
        """What our own SDP has named, by the kind of media."""

    def text(self, text: str) -> bytes:
        return self.render(keywords.text_template(text))

    def render(self, template: Template, step: int = -2) -> bytes:
        out = bytearray()
        length: tuple[int, int] | None = None
        signature: tuple[int, Keyword] | None = None
        strips = False
        for part in template:
            if isinstance(part, bytes) or part.kind == "key":
                text = part if isinstance(part, bytes) else self.value(part, step)
                out += text.lstrip() if strips else text
                strips = False
            elif part.kind == "len":
                length = len(out), part.number
                out += b"     "
            elif part.kind == "authentication":
                signature = len(out), part
            else:
                text = self.value(part, step)
                if part.kind == "field" and (found := _INJECTED.search(text)):
                    keyword = keywords.parse(found[0])[0]
                    assert isinstance(keyword, Keyword)
                    signature = len(out) + found.start(), keyword
                    text = text[: found.start()] + text[found.end() :]
                elif part.kind in _TAKE_THEIR_LINE:
                    strips |= (text or out).endswith(b"\n")
                elif part.kind.endswith("_port") and "local" not in part.kind:
                    self._note_media_port(out, int(text))
                out += text
                if len(out) > LONGEST_TEXT:
                    raise PluginError(f"the text is longer than the limit of {LONGEST_TEXT} bytes")
        if signature:
            line = self._credentials(signature[1], out, signature[0])
            out[signature[0] : signature[0]] = line
            if length and length[0] >= signature[0]:
                length = length[0] + len(line), length[1]
        if length:
            _fill_in_length(out, *length)
        return bytes(out)

    def value(self, keyword: Keyword, step: int = -2) -> bytes:
        """`step` is -2 outside the scenario's messages."""
        kind = keyword.kind
        if kind in self.fixed:
            return self.fixed[kind]
        if kind in self.ports:
            return b"%d" % (self.ports[kind] + keyword.number)
        if kind == "branch":
            index = (self.step if step == -2 else step) + keyword.number
            return b"z9hG4bK-%d-%d-%d" % (self.series.pid, self.number, index)
        if kind == "msg_index":
            return b"%d" % step
        return _VALUES[kind](self, keyword)

    def injection_file(self, name: str) -> InjectionFile:
        return self.series.injection_file(name, self.environment.tables)

    def tick(self) -> float:
        return max(0.0, self.environment.clock.now() - self.series.began) * 1000

    def _note_media_port(self, before: bytearray, port: int) -> None:
        if found := re.search(rb"audio|image|video", before[before.rfind(b"\n") + 1 :]):
            self.media_ports[bytes(found[0])] = port

    def _credentials(self, keyword: Keyword, out: bytearray, at: int) -> bytes:
        if self.challenge is None:
            raise PluginError('[authentication] needs a challenge from a <recv> with auth="true"')
        given = {name: self.render(value) for name, value in keyword.parameters}
        given["username"] = given["username"] or self.settings.user
        given["password"] = given["password"] or self.settings.password
        remote = f"{to_text(self.fixed['remote_ip']).strip('[]')}:{self.ports['remote_port']}"
        uri = f"sip:{self.settings.options['authUri'] or remote}"
        self.nonce_count += 1
        request = Message(bytes(out[:at] + b"-" + out[at:]))
        salt = self.environment.random.getrandbits(31)
        return authentication.credentials(
            self.challenge, given, request, uri, self.nonce_count, salt
        )


def _fill_in_length(out: bytearray, at: int, offset: int) -> None:
    body = out.find(b"\r\n\r\n") + 4
    if 4 <= body < len(out):
        out[at : at + 5] = b"%5d" % (len(out) - body + offset)
    else:
        # SIPp ends the message here, by writing over the headers that follow.
        out[at : at + len(_NO_LENGTH)] = _NO_LENGTH[: len(out) - at]


def _key(context: Context, keyword: Keyword) -> bytes:
    if keyword.name not in context.keys:
        raise PluginError(f"[{keyword.name}] is no keyword, and f_key has given it no value")
    return context.keys[keyword.name]


def _field(context: Context, keyword: Keyword) -> bytes:
    file = context.injection_file(keywords.literal(keyword.parameter("file")))
    given = keyword.parameter("line")
    line = line_number(context.render(given)) if given else context.line % len(file)
    text = file.field(line, keyword.number)
    if text is None:
        what = f"line {line} of the injection file has no field {keyword.number}"
        context.environment.log(f"{what}; fields have semicolons between them")
    return text or b""


def _fill(context: Context, keyword: Keyword) -> bytes:
    text = to_bytes(keywords.literal(keyword.parameter("text"))) or b"X"
    number = context.variables.number(keywords.literal(keyword.parameter("variable")))
    size = int(min(number, LONGEST_TEXT + 1)) if number > 0 else 0
    return (text * (size // len(text) + 1))[:size]


def _file(context: Context, keyword: Keyword) -> bytes:
    return context.series.read(to_text(context.render(keyword.parameter("name"))))


def _request_uri(context: Context, _: Keyword) -> bytes:
    """Despite its name, it is the URI in To."""
    found = re.match(rb"[^<>]*<([^>]*)>", context.last.header(b"to:"))
    return found[1] if found else b""


def _timestamp(*_: object) -> bytes:
    seconds, rest = divmod(time.time_ns() // 1000, 1_000_000)
    day = time.strftime("%Y-%m-%d\t%H:%M:%S", time.localtime(seconds))
    return f"{day}.{rest:06}\t{seconds:010}.{rest:06}".encode()


def _date(*_: object) -> bytes:
    from email.utils import formatdate

    return formatdate(usegmt=True).encode()


_VALUES: dict[str, Callable[[Context, Keyword], bytes]] = {
    "key": _key,
    "field": _field,
    "fill": _fill,
    "file": _file,
    "date": _date,
    "timestamp": _timestamp,
    "last_Request_URI": _request_uri,
    "variable": lambda it, keyword: it.variables.written(keyword.name),
    "last": lambda it, keyword: it.last.header(to_bytes(keyword.name), with_name=True),
    "last_message": lambda it, _: it.last.data,
    "last_cseq_number": lambda it, keyword: b"%d" % (it.last.sequence[0] + keyword.number),
    "call_id": lambda it, _: it.call_id,
    "call_number": lambda it, _: b"%d" % it.number,
    "cseq": lambda it, keyword: b"%d" % ((it.cseq + keyword.number) % (1 << 32)),
    "pid": lambda it, _: b"%d" % it.series.pid,
    "service": lambda it, _: it.settings.service,
    "next_url": lambda it, _: it.next_url,
    "routes": lambda it, _: b"Route: " + it.routes if it.routes else b"",
    "peer_tag_param": lambda it, _: b"" if it.peer_tag is None else b";tag=" + it.peer_tag,
    "clock_tick": lambda it, _: b"%d" % it.tick(),
    "dynamic_id": lambda it, _: b"%d" % it.series.next_dynamic_id(),
    "auto_media_port": lambda it, keyword: (
        b"%d" % (it.ports["media_port"] + 4 * (it.number - 1) % 10000 + keyword.number)
    ),
    "rtpstream_audio_port": lambda it, _: b"%d" % it.ports["media_port"],
    "rtpstream_video_port": lambda it, _: b"%d" % it.ports["media_port"],
}
