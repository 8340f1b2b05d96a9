"""What the monitor reads of a session description (RFC 8866 clauses 5 and 9)."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

_LONGEST_CACHED = 4096
_MOST_LINES = 1024
_FIRST_DYNAMIC, _DYNAMIC = 96, 32
_DIRECTIONS = ("sendrecv", "sendonly", "recvonly", "inactive")
_TOKEN = r"[!#-'*+\-.0-9A-Z^-~]++"
_ANY_TEXT = r".*+"
_GRAMMAR = {
    kind: re.compile(rule).fullmatch
    for kind, rule in {
        "v": "0",
        "o": rf"\S++ [0-9]++ [0-9]{{1,100}} {_TOKEN} {_TOKEN} (?!\[)\S++",
        "c": r"IN IP4 [0-9A-Za-z._/-]++|IN IP6 [0-9A-Za-z._:/-]++|(?!IN )\S++ \S++ \S++",
        "b": rf"{_TOKEN}:[0-9]++",
        "t": r"[0-9]++ [0-9]++",
        "m": rf"{_TOKEN} [0-9]{{1,5}}(?:/[0-9]++)? {_TOKEN}(?:/{_TOKEN})*+(?: {_TOKEN})++",
        "a": rf"{_TOKEN}(?::.*+)?",
        **dict.fromkeys("siueprzk", _ANY_TEXT),
    }.items()
}
_USUAL_FAULTS = [
    (re.compile(r"[oc]=.* \[\S*\]").fullmatch, "has its address in brackets"),
    (re.compile(r"m=\S++ [0-9/]++ \S++").fullmatch, "has no format"),
    (re.compile("").fullmatch, "is empty"),
]
_match_rtpmap = re.compile(r"rtpmap: ?([0-9]{1,3}) ++([^/ ]++/[0-9]++)(?:/(\S++))?").fullmatch
_is_dotted = re.compile(r"[0-9.]++").fullmatch
_is_ipv4 = re.compile(r"(?:(?:25[0-5]|2[0-4][0-9]|[01]?[0-9]{1,2})(?:\.(?!$)|$)){4}").fullmatch
_is_payload_type = re.compile(r"0*(?:12[0-7]|1[01][0-9]|[0-9]{1,2})").fullmatch
# RFC 3551 clause 6
_STATIC = {
    **{"0": "pcmu/8000", "3": "gsm/8000", "4": "g723/8000", "8": "pcma/8000", "9": "g722/8000"},
    **{"13": "cn/8000", "18": "g729/8000", "31": "h261/90000", "34": "h263/90000"},
}


@dataclass(slots=True)
class Stream:
    media: str
    port: int
    profile: str
    formats: list[str]
    direction: str
    address: str
    rtpmaps: dict[str, str] = field(default_factory=dict)
    """Such as "amr/8000", by payload type."""

    def is_dynamic(self, name: str) -> bool:
        is_number = name.isdecimal() and len(name) <= 3
        return "RTP/" in self.profile and is_number and int(name) >= _FIRST_DYNAMIC

    def is_redefined(self, name: str) -> bool:
        """Whether a static payload type has another codec or rate than its own.

        RFC 3551 clause 3 lets a description do that only when the dynamic ones are used up.
        """
        own, given = _STATIC.get(name), self.rtpmaps.get(name)
        if own is None or given is None or sum(map(self.is_dynamic, self.formats)) >= _DYNAMIC:
            return False
        codec, _, rate = own.partition("/")
        # Some add a variant to the name, as in G729a.
        return not (given.startswith(codec) and given.split("/")[1] == rate)

    def codec(self, name: str) -> str | None:
        """What a format stands for, if that is known."""
        if "RTP/" not in self.profile:
            return name.lower()
        return self.rtpmaps.get(name) or _STATIC.get(name)


@dataclass(slots=True)
class Description:
    fault: str = ""
    """If there is one, the rest is not to be relied on."""
    origin: tuple[str, ...] = ()
    """The fields of o=, but for the version."""
    version: int = 0
    times: list[str] = field(default_factory=list)
    streams: list[Stream] = field(default_factory=list)
    content: int = 0
    """A hash of all but o=, which neither letter case nor the order within a section changes."""
    has_alternatives: bool = False
    """Whether it offers more than its m= lines say (RFC 5939)."""
    rtpmap_fault: str | None = field(default=None, compare=False)
    """Kept once it has been looked for, since one description comes in many messages."""


def read(text: str) -> Description | None:
    """None if it is too long to be judged. The result is shared between messages."""
    return _read_cached(text) if len(text) <= _LONGEST_CACHED else _read(text)


def _read(text: str) -> Description | None:
    lines = [each.rstrip("\r \t") for each in text.rstrip("\r\n").split("\n", _MOST_LINES)]
    if len(lines) > _MOST_LINES:
        return None
    sections: list[list[str]] = [[]]
    for number, line in enumerate(lines, 1):
        follows = _GRAMMAR.get(line[:1]) if line[1:2] == "=" else None
        if not (follows and follows(line[2:])) or (
            line.startswith("a=rtpmap:") and not _match_rtpmap(line[2:])
        ):
            kind = f", {line[:2]}," if follows else ""
            fault = next((text for is_it, text in _USUAL_FAULTS if is_it(line)), "is malformed")
            return Description(f"line {number} of the SDP{kind} {fault}")
        if line[0] == "m":
            sections.append([])
        sections[-1].append(line)
    for kind in "vost":
        count = sum(line[0] == kind for line in sections[0])
        if count != 1 and not (count and kind == "t"):
            return Description(f"the SDP has {'more than one' if count else 'no'} {kind}= line")
    if lines[0] != "v=0":
        return Description("the SDP does not begin with v=")
    return _described(sections)


_read_cached = lru_cache(maxsize=256)(_read)


def _described(sections: list[list[str]]) -> Description:
    session, result = sections[0], Description()
    user, number, version, *place = next(e for e in session if e[0] == "o")[2:].split(" ")
    result.origin, result.version = (user, number, *place), int(version)
    result.times = [each[2:] for each in session if each[0] == "t"]
    result.content = hash(
        tuple(frozenset(e.lower() for e in section if e[0] != "o") for section in sections)
    )
    usual = _settings(session, "sendrecv", "")
    for index, section in enumerate(sections[1:], 1):
        media, port, profile, *formats = section[0][2:].split(" ")
        stream = Stream(
            media.lower(),
            int(port.partition("/")[0]),
            profile.upper(),
            formats,
            *_settings(section, *usual),
        )
        if fault := _fault_of(stream, section):
            return Description(f"stream {index} of the SDP has {fault}")
        for line in section:
            if found := _match_rtpmap(line[2:]):
                channels = "" if found[3] in (None, "1") else f"/{found[3]}"
                stream.rtpmaps[found[1]] = found[2].lower() + channels
            result.has_alternatives |= line.startswith("a=pcfg:")
        result.streams.append(stream)
    return result


def _fault_of(stream: Stream, section: list[str]) -> str | None:
    if stream.port > 65535:
        return f"the port {stream.port}"
    if not stream.port:
        return None
    if not stream.address:
        return "no c= line"
    if _is_dotted(stream.address) and not _is_ipv4(stream.address):
        return "an IPv4 address that cannot exist"
    if "RTP/" in stream.profile and not all(map(_is_payload_type, stream.formats)):
        return "a payload type that is no number from 0 to 127"
    if sum(f"a={each}" in section for each in _DIRECTIONS) > 1:
        return "more than one direction"
    return None


def _settings(section: list[str], direction: str, address: str) -> tuple[str, str]:
    for line in section:
        if line[0] == "a" and line[2:].lower() in _DIRECTIONS:
            direction = line[2:].lower()
        elif line[0] == "c":
            address = line.rpartition(" ")[2]
    return direction, address
