"""A SIP message as lines of text. It reads only what a stand-in or a tester writes."""

import re
from dataclasses import dataclass, replace

_START = re.compile(rb"SIP/2\.0 \d{3} |[A-Z]+ \S+ SIP/2\.0\r\n")
_SDP = re.compile(r"^v=0\r\n(?:[a-z]=.*\r\n)+", re.MULTILINE)
_LIST_ITEM = re.compile(r'(?:"(?:\\.|[^"\\])*"|<[^>]*>|[^,])+')


@dataclass(frozen=True)
class Message:
    start: str
    headers: tuple[tuple[str, str], ...]
    body: str = ""

    @staticmethod
    def read(data):
        """None if the data is of another protocol."""
        if not _START.match(data):
            return None
        head, _, body = data.decode("latin-1").partition("\r\n\r\n")
        start, *lines = head.split("\r\n")
        pairs = (line.partition(":") for line in lines)
        return Message(start, tuple((name, value.strip()) for name, _, value in pairs), body)

    def __bytes__(self):
        lines = [self.start, *(f"{name}: {value}" for name, value in self.headers)]
        return "\r\n".join([*lines, "", self.body]).encode("latin-1")

    # ---- Reading

    def __getitem__(self, name):
        """The header's lines as one list, or "" if there is none."""
        return ", ".join(value for its, value in self.headers if its == name)

    @property
    def names(self):
        return list(dict.fromkeys(name for name, _ in self.headers))

    @property
    def status(self):
        """0 for a request."""
        return int(self.start.split()[1]) if self.start.startswith("SIP/") else 0

    @property
    def method(self):
        return self["CSeq"].partition(" ")[2]

    @property
    def number(self):
        return int(self["CSeq"].partition(" ")[0])

    @property
    def uri(self):
        return self.start.split()[1]

    @property
    def branch(self):
        return parameter(self["Via"], "branch")

    @property
    def is_over_udp(self):
        return self["Via"].startswith("SIP/2.0/UDP")

    @property
    def sdp(self):
        """Alone or in a multipart; "" if there is none."""
        found = _SDP.search(self.body)
        return found[0] if found else ""

    def tag(self, name):
        return parameter(self[name], "tag")

    # ---- Changing

    def with_start(self, start):
        return replace(self, start=start)

    def with_uri(self, uri):
        return self.with_start(f"{self.method} {uri} SIP/2.0")

    def with_headers(self, headers):
        return replace(self, headers=tuple(headers))

    def with_header(self, name, value):
        """One line in the place of the header's first. An empty value removes the header."""
        names = [its for its, _ in self.headers]
        place = names.index(name) if name in names else len(names) - ("Content-Length" in names)
        others = [each for each in self.headers if each[0] != name]
        return self.with_headers(others[:place] + [(name, value)] * bool(value) + others[place:])

    def without(self, *names):
        return self.with_headers(each for each in self.headers if each[0] not in names)

    def with_body(self, body, media_type=None):
        typed = self.with_header("Content-Type", body and (media_type or self["Content-Type"]))
        return replace(typed, body=body).with_header("Content-Length", str(len(body)))

    def with_sdp(self, sdp):
        return self.with_body(self.body.replace(self.sdp, sdp)) if self.sdp else self


def parameter(value, name):
    found = re.search(rf";{name}=([^;,>]+)", value)
    return found[1] if found else ""


def items(value):
    """Those of a list with commas."""
    return [each.strip() for each in _LIST_ITEM.findall(value)]


def uri_of(value):
    found = re.search(r"<([^>]*)>", value)
    return found[1] if found else value.partition(";")[0]
