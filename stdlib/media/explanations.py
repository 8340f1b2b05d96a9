"""Puts into words what was heard, what was ignored, and what may be the cause."""

from collections import Counter
from collections.abc import Iterable, Sequence

from pyttcn.interpreter.plugin import format_address, parse_address
from pyttcn.stdlib.media.audio import tones
from pyttcn.stdlib.media.audio.levels import level_of
from pyttcn.stdlib.media.streams import receiver
from pyttcn.stdlib.media.streams.receiver import Ignored
from pyttcn.stdlib.media.streams.stream import Stream
from pyttcn.stdlib.sip.transport.nat import is_private

_MOST_TOLD = 4
_WHY = {
    receiver.STRANGER: "from a stranger at {source}",
    receiver.FORMER: "from the peer's former address {source}",
    receiver.EARLY: "from {source}, which no SDP has named",
    receiver.WRONG_KEY: "from {source} that failed SRTP authentication: a wrong key, or no SRTP",
    receiver.UNKNOWN_TYPE: "from {source} of the unknown payload type {payload_type}",
    receiver.MALFORMED: "from {source} in another format than RTP",
    receiver.REPLAYED: "from {source} that SRTP took for replays",
}


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def ignored_in_words(ignored: Counter[Ignored]) -> list[str]:
    return [
        f"{counted(count, 'packet')} {_WHY[each.kind].format_map(each._asdict())}"
        for each, count in ignored.most_common(_MOST_TOLD)
    ]


def sound_in_words(blocks: Iterable[Sequence[int]]) -> str:
    """The blocks are not silent."""
    blocks = list(blocks)
    level = f"at {max(map(level_of, blocks)):.0f} dBov"
    found = [_frequencies(each) for each in blocks]
    for each in sorted(found, key=len, reverse=True):
        alike = [other for other in found if other and _are_close(each, other)]
        if 2 * len(alike) > len(found):
            hertz = " and ".join(f"{one:.0f}" for one in sorted(alike)[len(alike) // 2])
            return f"{'tones' if each[1:] else 'a tone'} of {hertz} Hz {level}"
    return f"a sound that is no steady tone, {level}"


def _frequencies(block: Sequence[int]) -> list[float]:
    peaks = tones.Spectrum(block).peaks()
    for count in (1, 2):
        if sum(share for _, share in peaks[:count]) >= tones.PURE:
            return sorted(frequency for frequency, _ in peaks[:count])
    return []


def _are_close(one: list[float], other: list[float]) -> bool:
    return len(one) == len(other) and all(abs(a - b) < 3 for a, b in zip(one, other, strict=True))


def causes(stream: Stream, ours: str, theirs: str, ignored: Counter[Ignored]) -> list[str]:
    """For a stream that brings nothing. `ours` and `theirs` are the hosts in the descriptions."""
    agreement, found = stream.agreement, []
    if agreement is None:
        return []
    strangers = [e.source for e in ignored if e.kind == receiver.STRANGER and ":" in e.source]
    if agreement.remote is None:
        found.append(f"the peer's SDP has {theirs or 'no address'} in place of an IP address")
    elif stream.receiver.source is None:
        is_hidden = is_private(theirs) and all(parse_address(e)[0] != theirs for e in strangers)
        kind = "the private address " if is_hidden and theirs != stream.local[0] else ""
        found.append(f"the peer's SDP gives {kind}{format_address(agreement.remote)}")
    if strangers and stream.receiver.source is None and not agreement.latches:
        found.append(
            f"if {strangers[0]} is the peer, as behind a NAT, set the SIP port's symmetric to true"
        )
    elif not ignored and stream.receiver.source is None and _is_out_of_reach(ours, theirs):
        found.append(
            f"our SDP gives the private address {ours}: "
            "if this machine is behind a NAT, set the SIP port's public_address"
        )
    return [*found, stream.network_error] if stream.network_error else found


def _is_out_of_reach(ours: str, theirs: str) -> bool:
    return is_private(ours) and not is_private(theirs)
