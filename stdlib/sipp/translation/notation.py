"""Lines of TTCN-3, each with the scenario's line that it comes from. Text always stays text."""

import re
import textwrap
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

WIDTH = 100
_ESCAPES = {'"': '""', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
_EDGE = re.compile(r"^[ \t]|[ \t]$")


class Line(NamedTuple):
    text: str
    origin: int
    depth: int = 0
    arguments: tuple[str, ...] = ()
    """Of a call, which `text` names. They are laid out once the depth is known."""


def call(origin: int, name: str, *arguments: str, **named: str | None) -> Line:
    """Named arguments that are None are left out."""
    given = (*arguments, *(f"p_{key} := {text}" for key, text in named.items() if text))
    return Line(name, origin, 0, given) if given else Line(f"{name}();", origin)


def indented(lines: Iterable[Line]) -> list[Line]:
    return [each._replace(depth=each.depth + 1) for each in lines]


def block(origin: int, head: str, body: list[Line]) -> list[Line]:
    texts = [_joined(each) for each in body]
    short = f"{head} {{ {' '.join(texts).removesuffix(';')} }}" if body else f"{head} {{}}"
    is_simple = all(each.endswith(";") and not each.startswith("//") for each in texts)
    if is_simple and len(short) <= WIDTH - 6 and all(each.origin == origin for each in body):
        return [Line(short, origin)]
    return [Line(f"{head} {{", origin), *indented(body), Line("}", origin)]


def _joined(line: Line) -> str:
    return f"{line.text}({', '.join(line.arguments)});" if line.arguments else line.text


def laid_out(line: Line) -> list[str]:
    margin = "  " * line.depth
    if not line.arguments:
        return [margin + line.text if line.text else ""]
    rows = [f"{margin}{line.text}({line.arguments[0]}"]
    for each in line.arguments[1:]:
        if len(rows[-1]) + len(each) + 4 <= WIDTH:
            rows[-1] += f", {each}"
        else:
            rows[-1:] = [rows[-1] + ",", " " * len(f"{margin}{line.text}(") + each]
    return [*rows[:-1], rows[-1] + ");"]


def string(text: str) -> str:
    pieces = []
    for is_plain, run in groupby(text, lambda each: each.isprintable() or each in _ESCAPES):
        if is_plain:
            pieces.append('"' + "".join(_ESCAPES.get(each, each) for each in run) + '"')
        else:
            pieces.append(f"char({', '.join(f'U+{ord(each):04X}' for each in run)})")
    return " & ".join(pieces) or '""'


def message_line(text: str) -> str:
    """For inside a string. SIPp's own `\\x` spells what the layout or an editor would spoil."""

    def spelt(character: str) -> str:
        return "".join(f"\\x{each:02X}" for each in character.encode(errors="surrogateescape"))

    text = _EDGE.sub(lambda found: spelt(found[0]), text)
    text = "".join(each if each.isprintable() or each == "\t" else spelt(each) for each in text)
    return "".join(_ESCAPES.get(each, each) for each in text)


def number(value: float) -> str:
    return repr(float(value)).replace("e+", "E").replace("e-", "E-")


def identifier(text: str) -> str:
    """What may follow a prefix."""
    return re.sub(r"[^A-Za-z0-9_]", "_", text)[:60]


def comment(text: str, origin: int) -> list[Line]:
    # A byte that is no UTF-8 is most likely Latin-1.
    text = text.translate({0xDC00 + each: each for each in range(128, 256)}).expandtabs(4)
    text = "".join(each if each.isprintable() or each == "\n" else " " for each in text)
    first, _, rest = text.partition("\n")
    rows = "\n".join([first.strip(), textwrap.dedent(rest)]).strip("\n ").split("\n")
    wrapped = (each for row in rows for each in textwrap.wrap(row, WIDTH - 10) or [""])
    return [Line(f"// {each}".rstrip(), origin) for each in wrapped]


def comments(texts: Iterable[str], origin: int) -> list[Line]:
    return [line for each in texts for line in comment(each, origin)]
