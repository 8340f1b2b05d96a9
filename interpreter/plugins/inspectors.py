"""What an inspector implements and is given, and how the one for a file is found."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from pyttcn.dsl.modules.libraries import entry_points
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.network.contract import SocketAddress
from pyttcn.interpreter.plugins import discovery
from pyttcn.interpreter.plugins.contract import Annotation, Packet


class Inspection(NamedTuple):
    """What an inspector is asked to do. The fields are those of a `Conversion`."""

    path: str
    warn: Callable[[str, int | None], object]
    progress: Callable[[int, int], object]
    call: str | None = None


class Finding(NamedTuple):
    """A rule that a capture shows to be broken. The first four fields are a `Violation`'s."""

    rule: str
    clause: str
    text: str
    message: str
    by: SocketAddress
    """Who broke it."""


class CapturedPacket(NamedTuple):
    """One arrow of a call's ladder."""

    place: int
    """The number of its frame or line."""
    seconds: float
    """Since the call's first packet."""
    packet: Packet
    """Its `sent` means nothing here. An end that has only a name has the port 0."""
    findings: Sequence[Finding] = ()


class CapturedCall(NamedTuple):
    number: int
    """What `--call` takes."""
    call_id: str
    summary: str
    messages: int
    """How many the file holds, with the copies that the ladder leaves out."""
    packets: Sequence[CapturedPacket]
    unit: str = "frame"
    """What the packets' places count: frame or line."""


class Inspector(ABC):
    """Finds the calls in one kind of file, for `ttcn inspect`."""

    is_last_resort = False
    """Whether it is asked only after the others."""
    secret_pattern = ""
    """As for an `Adapter`."""

    @abstractmethod
    def recognises(self, path: str, start: bytes) -> bool:
        """Whether the file, which starts with these bytes, is of its kind."""

    @abstractmethod
    def inspect(self, inspection: Inspection) -> Iterable[CapturedCall]:
        """Yield the calls one by one, so that a large file fits. Raise `PluginError` to refuse."""

    @staticmethod
    def annotate_packet(packet: Packet) -> Annotation | None:
        """As for an `Adapter`."""
        return None


def inspector_for(path: str, start: bytes) -> tuple[str, Inspector]:
    """With the words that errors name it by."""
    found: list[tuple[str, Inspector]] = []
    for name in sorted(entry_points("inspectors")):
        kind = discovery.find_class("inspectors", name, Inspector, None)
        with discovery.errors_of(f"the inspector {name}"):
            found.append((f"the inspector {name}", kind()))
    for words, inspector in sorted(found, key=lambda each: each[1].is_last_resort):
        with discovery.errors_of(words):
            if inspector.recognises(path, start):
                return words, inspector
    raise RunError("no inspector knows this kind of file")
