"""A ladder diagram as text. It knows no protocol: adapters supply labels and addresses."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from pyttcn.dsl.text.diagnostics import printable
from pyttcn.interpreter.events import PacketSeen

_LONGEST_LABEL = 48
_NARROWEST_GAP = 16
_SHAFT = 7
"""What an arrow needs besides its label: `|-- ` and ` ->`."""


class Arrow(NamedTuple):
    seconds: float
    source: str
    target: str
    label: str
    is_incoming: bool = False
    """Whether it comes from outside. The test's own lanes stand on the left."""
    number: int | None = None
    """Shown before the time, for a reader who wants to refer to it."""


def arrow_of(event: PacketSeen) -> Arrow:
    """Between the component that saw the packet and the address of its peer."""
    from pyttcn.interpreter.network.contract import format_address

    moment, packet = event.moment, event.packet
    label = f"{packet.label} ({packet.remark})" if has_remark(event) else packet.label
    if packet.sent:
        return Arrow(moment.seconds, moment.component, format_address(packet.destination), label)
    return Arrow(moment.seconds, format_address(packet.source), moment.component, label, True)


def has_remark(event: PacketSeen) -> bool:
    return event.packet.remark not in ("", event.packet.label)


def arrows_of(events: Iterable[PacketSeen]) -> list[Arrow]:
    """A packet from one test component to another is seen twice, and drawn once."""
    arrows: list[Arrow] = []
    under_way: dict[object, int] = {}
    for event in events:
        key = journey(event.packet)
        if event.packet.sent:
            under_way[key] = len(arrows)
        elif (index := under_way.pop(key, None)) is not None:
            arrows[index] = arrows[index]._replace(target=event.moment.component)
            continue
        arrows.append(arrow_of(event))
    return arrows


def marked(label: str, *rules: str) -> str:
    """The label of a message that breaks rules."""
    return label + "".join(f" [!{each}]" for each in dict.fromkeys(rules))


def journey(packet: Any) -> object:
    """What the sending and the arrival of one packet have in common."""
    return packet.transport, packet.source, packet.destination, fingerprint(packet.data)


def fingerprint(data: bytes) -> bytes:
    """A few bytes that tell this data from other data. A fingerprint is its own."""
    return data if len(data) <= 256 else hash(data).to_bytes(8, signed=True)


def draw(arrows: Sequence[Arrow], width: int = 96, lanes: Sequence[str] = ()) -> list[str]:
    """The lines of the diagram, safe for a terminal. Too many lanes for `width` give a list."""
    if not arrows:
        return []
    own = (each.target if each.is_incoming else each.source for each in arrows)
    lanes = list(dict.fromkeys([*lanes, *own, *(n for e in arrows for n in (e.source, e.target))]))
    names = [_cut(each, _LONGEST_LABEL) for each in lanes]
    stamps = [("" if e.number is None else f"#{e.number} ") + f"{e.seconds:7.3f}" for e in arrows]
    margin = max(map(len, stamps)) + 1
    longest = max(len(_cut(each.label, _LONGEST_LABEL)) for each in arrows)
    needed = max(_NARROWEST_GAP, *((len(a) + len(b)) // 2 + 2 for a, b in pairwise([*names, ""])))
    left = margin + max(1, len(names[0]) // 2 - margin + 1)
    room = (width - left - len(names[-1]) // 2 - 1) // max(1, len(lanes) - 1)
    if room < needed:
        rows = [f"{each.source} -> {each.target}: {each.label}" for each in arrows]
        return [
            f"{stamp:>{margin - 1}}  {_cut(row, width - margin - 1)}"
            for stamp, row in zip(stamps, rows, strict=True)
        ]
    gap = min(room, max(needed, longest + _SHAFT + 2))
    columns = {lane: left + index * gap for index, lane in enumerate(lanes)}
    heading = ""
    for name, column in zip(names, columns.values(), strict=True):
        heading = heading.ljust(column - len(name) // 2) + name
    rails = "|".ljust(gap) * len(lanes)
    return [heading] + [
        _rung(f"{stamp:>{margin - 1}}".ljust(left) + rails, arrow, columns)
        for stamp, arrow in zip(stamps, arrows, strict=True)
    ]


def caption(text: str, width: int = 96) -> str:
    """A line between two arrows."""
    return _cut(f"        == {text}", width)


def _rung(rails: str, arrow: Arrow, columns: dict[str, int]) -> str:
    start, end = columns[arrow.source], columns[arrow.target]
    low, high = min(start, end) + 1, max(start, end)
    if start == end:
        shaft = f"<-' {_cut(arrow.label, _LONGEST_LABEL)}"
    else:
        label = f" {_cut(arrow.label, min(_LONGEST_LABEL, high - low - _SHAFT + 1))} "
        line = label.center(high - low - 1, "-")
        shaft = f"{line}>" if start < end else f"<{line}"
    return (rails[:low] + shaft + rails[low + len(shaft) :]).rstrip()


def _cut(text: str, longest: int) -> str:
    text = printable(text[: longest + 1].replace("\t", " "))
    return text if len(text) <= longest else text[: longest - 3] + "..."
