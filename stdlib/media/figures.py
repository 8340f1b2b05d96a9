"""A stream's figures, for the test and for the reports."""

from pyttcn.interpreter.plugin import Environment, format_address
from pyttcn.stdlib.media.explanations import ignored_in_words
from pyttcn.stdlib.media.streams.agreement import Agreement, name_of
from pyttcn.stdlib.media.streams.receiver import EARLY, FORMER
from pyttcn.stdlib.media.streams.stream import Stream
from pyttcn.stdlib.sdp.attributes import Record


def record_of(stream: Stream, agreement: Agreement) -> Record:
    """The TTCN-3 `MediaFigures`."""
    sender, receiver, statistics = stream.sender, stream.receiver, stream.receiver.statistics
    figures = {
        "codec": name_of(receiver.codec or agreement.codec),
        "srtpSuite": agreement.our_key and agreement.our_key.suite,
        "localAddress": format_address(stream.local),
        "remoteAddress": stream.destination and format_address(stream.destination),
        "packetsSent": sender.packets,
        "packetsLate": sender.late,
        "packetsReceived": statistics.received,
        "packetsLost": statistics.lost,
        "packetsIgnored": receiver.ignored.total(),
        "loss": round(statistics.loss, 2),
        "jitter": round(1000 * statistics.highest_jitter, 2),
        "mos": (score := stream.score()) and round(score, 2),
    }
    return {name: each for name, each in figures.items() if each is not None}


def report(environment: Environment, stream: Stream, agreement: Agreement) -> None:
    it, statistics, reports = (
        record_of(stream, agreement),
        stream.receiver.statistics,
        stream.reports,
    )
    figures = {
        "local": it["localAddress"],
        "remote": it.get("remoteAddress"),
        "codec": it["codec"],
        "sent": it["packetsSent"],
        "received": it["packetsReceived"],
        "lost": it["packetsLost"],
        "loss (%)": it["loss"],
        "jitter (ms)": it["jitter"],
        "MOS": it.get("mos"),
        "sent late": it["packetsLate"],
        "reordered": statistics.reordered,
        "duplicates": statistics.duplicates,
        "SRTP": it.get("srtpSuite"),
        "digits sent": stream.sender.digits_sent or None,
        "digits received": stream.receiver.digits.count or None,
        "lost at the peer": reports.lost_by_peer,
        "round trip (ms)": reports.round_trip and round(1000 * reports.round_trip, 1),
        "ignored": "; ".join(ignored_in_words(stream.receiver.ignored)) or None,
    }
    environment.report_figures("RTP streams", {n: e for n, e in figures.items() if e is not None})
    ignored = stream.receiver.ignored.copy()
    # A few packets cross each answer.
    for usual in [each for each in ignored if each.kind in (EARLY, FORMER)]:
        del ignored[usual]
    for text in ignored_in_words(ignored):
        environment.log(f"the stream at {it['localAddress']} ignored {text}")
