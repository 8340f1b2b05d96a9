"""Reads the elements of a scenario as leniently as SIPp does, which is not XML.

A value may hold `<` and `&`, a backslash escapes a quote, a comment may hold `--`, and text between
elements means nothing. No DTD is read, and no entity is defined or loaded.
"""

import codecs
import re
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate

from pyttcn.interpreter.plugin import InputError

LARGEST_FILE = 1 << 20
DEEPEST = 16
MOST_SLIPS = 50
"""Tags with a wrong quote. Each may cost a search to the end of the file."""

Warn = Callable[[str, int], object]

_LANDMARK = re.compile(r"<!--|<!\[CDATA\[|<!DOCTYPE|<\?|</|<|/>")
_ENDS = {"<!--": "-->", "<![CDATA[": "]]>", "<!DOCTYPE": ">", "<?": ">", "</": ">"}
_NAME = re.compile(r"[^\s/<>]*", re.ASCII)
_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_IN_TAG = re.compile(rf"""(?:<!--.*?-->|{_QUOTED}|=\s*+'[^'"<]*+'|[^<>"/]|/(?!>))*+""", re.DOTALL)
# SIPp tells where an element ends without regard to quotes, so it loads tags with a wrong one.
_NEXT_TAG = re.compile(r"/?>(?=[ \t]*+(?:\n|<[/!a-z]|\Z))|<(?=/?[A-Za-z]++[\s/>]|!)|\Z")
_RUNS_INTO_NEXT_TAG = re.compile(r'(?:>[ \t]*+\n|(?<!\\)"/>)\s*+<[/!A-Za-z]')
_ATTRIBUTE = re.compile(
    rf"""(\s*+)(?:([\w:.-]++)\s*+=\s*+({_QUOTED}|'[^']*+'|[^\s"']++)|<!--|-->|{_QUOTED}|[^\s"]++)""",
    re.DOTALL | re.ASCII,
)
_NEXT_ATTRIBUTE = re.compile(r'(?<!\s)\s++([A-Za-z_]\w*+)\s*+=\s*+(?="|[^\s"]*+")', re.ASCII)
_DECLARES = re.compile(r"""(?:"[^"]*+"|'[^']*+'|[^\["'])*+\[[^\]]*<!""")
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_ESCAPED = {"\\": "\\", '"': '"', "n": "\n", "t": "\t", "r": "\r"}
_ENTITY = re.compile("&(amp|gt|lt|quot);")
_ENTITIES = {"amp": "&", "gt": ">", "lt": "<", "quot": '"'}
_WIDE = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


@dataclass
class Element:
    name: str
    line: int
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Element"] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    """Those between the element before it and itself."""
    last_comments: list[str] = field(default_factory=list)
    """Those inside it, after its last child."""
    data: str | None = None
    """Its first CDATA section."""
    data_line: int = 0


def without_entities(text: str) -> str:
    """SIPp knows four, and only in some attributes."""
    return _ENTITY.sub(lambda found: _ENTITIES[found[1]], text)


def decoded(data: bytes) -> str:
    """SIPp sends a file's bytes whatever its declaration says, so stray ones are kept."""
    if data.startswith(_WIDE):
        text = data.decode("utf-16", "replace")
    else:
        text = data.decode("utf-8-sig", "surrogateescape")
    return text.replace("\r", "" if "\n" in text else "\n")


def _without_quotes(value: str) -> str:
    """For a value that may lack either of them."""
    return re.split(r'(?<!\\)"', value.rstrip().removeprefix('"'))[0]


def read_markup(data: bytes, warn: Warn) -> Element:
    if len(data) > LARGEST_FILE:
        raise InputError(f"the scenario is too large: the limit is {LARGEST_FILE >> 20} MiB", 1)
    return _Reader(decoded(data), warn).root()


class _Reader:
    def __init__(self, text: str, warn: Warn) -> None:
        self._text, self._warn = text, warn
        self._open = [Element("", 1)]
        self._comments: list[str] = []
        self._slips = 0

    @cached_property
    def _line_starts(self) -> list[int]:
        return list(accumulate((len(each) + 1 for each in self._text.split("\n")), initial=0))

    def _line(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset)

    def root(self) -> Element:
        if "\0" in self._text:
            raise InputError("a zero byte must be written \\x00", self._line(self._text.find("\0")))
        at: int | None = 0
        while at is not None and (found := _LANDMARK.search(self._text, at)):
            at = self._take(found[0], found.start(), found.end())
        if len(self._open) > 2:
            raise InputError(f"<{self._open[2].name}> is never closed", self._open[2].line)
        elements = self._open[0].children
        if not elements or elements[0].name != "scenario":
            raise InputError("expected <scenario>", elements[0].line if elements else 1)
        for each in elements[1:]:
            raise InputError(f"<{each.name}> stands after the end of the scenario", each.line)
        elements[0].last_comments += self._comments
        return elements[0]

    def _take(self, mark: str, start: int, inside: int) -> int | None:
        """Returns where to go on, if anywhere."""
        line = self._line(start)
        if mark == "<":
            return self._start_tag(inside, line)
        if mark == "/>":
            self._close(None, line)
            return inside
        # To SIPp, `<!-->` is a whole comment.
        end = self._text.find(_ENDS[mark], start + 2)
        if end < 0 and mark == "<!--" and len(self._open) <= 2:
            self._warn("this comment is never closed, so the scenario ends here", line)
            return None
        if end < 0:
            raise InputError(f"this {mark} has no {_ENDS[mark]}", line)
        content = self._text[inside:end]
        if mark == "<!--":
            self._comment(content, inside)
        elif mark == "<![CDATA[":
            self._data(content, line)
        elif mark == "</":
            self._close(content.strip(), line)
        elif mark == "<!DOCTYPE" and _DECLARES.match(content):
            raise InputError("not supported: a DTD, or entities, inside the scenario", line)
        return end + len(_ENDS[mark])

    def _comment(self, content: str, offset: int) -> None:
        before, mark, rest = content.partition("<![CDATA[")
        parent = self._open[-1]
        if mark and "]]>" in rest and parent.name in ("send", "sendCmd") and parent.data is None:
            line = self._line(offset + len(before))
            self._warn("SIPp sends the first CDATA, even though it is in a comment", line)
            self._data(rest.partition("]]>")[0], line)
        else:
            self._comments.append(content)

    def _data(self, content: str, line: int) -> None:
        parent = self._open[-1]
        holders = [e for e in self._open[2:] if e.name in ("send", "sendCmd", "DefaultMessage")]
        if holders and holders[0].data is None:
            holders[0].data, holders[0].data_line = content, line
        elif content.strip():
            self._warn(f"SIPp does not use this CDATA in <{parent.name}>; it is left out", line)

    def _start_tag(self, inside: int, line: int) -> int:
        name = _NAME.match(self._text, inside)
        assert name is not None
        attributes, end = self._rest_of_tag(name.end(), line)
        is_empty = self._text.startswith("/>", end)
        if len(self._open) > DEEPEST:
            raise InputError(f"elements are nested too deeply: the limit is {DEEPEST}", line)
        element = Element(name[0], line, attributes, comments=self._comments)
        self._comments = []
        self._open[-1].children.append(element)
        if not is_empty:
            self._open.append(element)
        return end + is_empty + (self._text[end] != "<")

    def _rest_of_tag(self, start: int, line: int) -> tuple[dict[str, str], int]:
        """Its attributes, and where they end."""
        rest = _IN_TAG.match(self._text, start)
        assert rest is not None
        is_whole = not _RUNS_INTO_NEXT_TAG.search(re.sub(r"(?s)<!--.*?(?:-->|\Z)", "", rest[0]))
        if is_whole and self._text.startswith((">", "/>"), rest.end()):
            return self._attributes(rest[0], line), rest.end()
        if is_whole and self._text.startswith("<", rest.end()):
            self._warn("this tag lacks its >. SIPp reads no further, but pyttcn does", line)
            return self._attributes(rest[0], line), rest.end()
        end = _NEXT_TAG.search(self._text, start)
        assert end is not None
        if not end[0].endswith(">"):
            raise InputError("this tag has no end; is a quote or > missing?", line)
        self._slips += 1
        if self._slips > MOST_SLIPS:
            raise InputError(f"too many tags have a wrong quote: the limit is {MOST_SLIPS}", line)
        self._warn("this tag has a quote too many or too few", line)
        _, *pieces = _NEXT_ATTRIBUTE.split(self._text[start : end.start()])
        pairs = zip(pieces[::2], pieces[1::2], strict=True)
        mended = "".join(f' {name}="{_without_quotes(value)}"' for name, value in pairs)
        return self._attributes(mended, line), end.start()

    def _attributes(self, text: str, line: int) -> dict[str, str]:
        found: dict[str, str] = {}
        ignored = []
        for each in _ATTRIBUTE.finditer(text.rstrip()):
            space, name, value = each.groups()
            if not (space and name) or name in found:
                ignored.append(name or "text that is no attribute")
            elif value[0] in "\"'":
                found[name] = _ESCAPE.sub(lambda it: _ESCAPED.get(it[1], it[0]), value[1:-1])
            else:
                found[name] = value
        if ignored:
            self._warn(f"SIPp does not see {ignored[0]} in this tag; it is left out", line)
        return found

    def _close(self, name: str | None, line: int) -> None:
        if len(self._open) == 1:
            return
        element = self._open.pop()
        if name is None:
            self._warn(f"a stray /> ends <{element.name}> here", line)
        elif name.split()[:1] != [element.name]:
            message = f"expected </{element.name}> for line {element.line}, not </{name[:40]}>"
            raise InputError(message, line)
        element.last_comments, self._comments = self._comments, []
