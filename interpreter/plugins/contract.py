"""What a plug-in implements and is given. Plug-ins import these from `interpreter.plugin`."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from random import Random
from typing import Any, NamedTuple, Protocol, TypeVar

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.network.clock import Clock
from pyttcn.interpreter.network.contract import (
    Network,
    SocketAddress,
)
from pyttcn.interpreter.values.matcher import Difference
from pyttcn.interpreter.values.types import Type

_HOST_AND_PORT = re.compile(r"(?:\[([^\[\]\s]+)\]|([^\[\]:\s]+)):([0-9]{1,5})")


class PluginError(RunError):
    """Raise this to end the test case with the verdict error and exactly this message."""


class DecodeError(PluginError):
    """The bytes are not a value of the type."""


class IncompleteError(DecodeError):
    """The bytes end before the value does."""


class Packet(NamedTuple):
    """One message as it crossed the network, for reports."""

    sent: bool
    """True when the adapter sent it, False when it arrived."""
    transport: str
    """One of UDP, TCP, TLS, WS and WSS."""
    source: tuple[str, int]
    destination: tuple[str, int]
    data: bytes
    """The message, in clear."""
    label: str
    """A few words for a ladder diagram, such as "180 Ringing"."""
    remark: str = ""
    """Why the test does not see it, such as "repeat"."""


class Annotation(NamedTuple):
    """What the ladder of the HTML page shows of a packet besides its label."""

    call: str = ""
    """What the packets of one call have in common, such as a Call-ID. They get one colour."""
    marks: tuple[str, ...] = ()
    """Badges on the arrow, such as "SDP"."""
    context: str = ""
    """A few words after the label, such as "to INVITE"."""


class Violation(NamedTuple):
    """A rule of a protocol that was broken. The reports list it as a finding."""

    rule: str
    """Its id, such as "via-transport"."""
    clause: str
    """Where it stands, such as "RFC 3261 18.1.1"."""
    text: str
    """What is wrong."""
    message: str
    """The name of the message, such as "200 to INVITE"."""
    packet: Packet
    """That message, which must have been traced."""
    by_test: bool
    """True if the test broke the rule, and False if its peer did."""
    verdict: str = "none"
    """What it does to the test case: none, inconc or fail."""


class Environment(Protocol):
    """What one side of a test case (the test, or its stand-in) runs in."""

    @property
    def clock(self) -> Clock:
        """Its `now`, `call_at` and `call_later` are for plug-ins."""

    @property
    def network(self) -> Network:
        """Sockets, real or simulated. Its `wait`, `can_wake` and `close` are not for plug-ins."""

    @property
    def random(self) -> Random:
        """Seeded by `--seed`. Take all chance from here, so that a run can be repeated."""

    @property
    def shared(self) -> dict[str, Any]:
        """State that this side's plug-ins share. It ends with the test case."""

    @property
    def lasting(self) -> dict[str, Any]:
        """The same, but kept from one test case to the next. It can hold no socket or alarm."""

    @property
    def tables(self) -> tuple[str, ...]:
        """The paths that `--data` has given."""

    @property
    def allows_commands(self) -> bool:
        """Whether `--allow-commands` lets a plug-in run commands that a test's files name."""

    def type(self, name: str) -> Type:
        """The TTCN-3 type `Module.Type`."""

    def log(self, text: str) -> None: ...

    def given_parameter(self, name: str) -> Any:
        """The value that the user gave the module parameter `Module.name`, or None."""

    @property
    def is_reported(self) -> bool:
        """False for a stand-in beside a test: the reports show the test's view of the traffic."""

    def report(self, violation: Violation) -> None:
        """Add a finding to the reports. It does nothing unless `is_reported`."""

    def report_figures(self, title: str, row: Mapping[str, str | float]) -> None:
        """Add a row to the reports' table of that title. It does nothing unless `is_reported`."""

    def at_end(self, callback: Callable[[], object]) -> None:
        """Have this called when the test case ends, while it can still `report`."""

    @property
    def load(self) -> "Load | None":
        """None, unless `ttcn load` runs this test case many times at once."""

    @property
    def host(self) -> "Environment":
        """Itself, or in a load the one that outlives the executions. A socket that they all use
        belongs in that one's `shared`."""


class Load(Protocol):
    """What the executions of a load have in common, within one process."""

    @property
    def environment(self) -> Environment:
        """The `host` of each execution."""

    @property
    def answers(self) -> bool:
        """Whether an adapter is to call `answer` for each call that comes in."""

    def numbers(self) -> Iterator[int]:
        """A new series of numbers from 1 on, without those that are the other workers'."""

    def note_time(
        self, environment: Environment, name: str, seconds: float, *, is_main: bool = False
    ) -> None:
        """Count a response time under a name. The main one is the load's headline figure."""

    def note_listening(self) -> None:
        """With `answers`: an address is open, and the adapter will keep it so between calls."""

    def answer(self) -> Environment | None:
        """Start an execution and run it until it waits. None if the load takes no more calls.

        Call it only from a callback of the network or the clock.
        """


class MappedPort(Protocol):
    """A component's port, as its adapter sees it."""

    @property
    def environment(self) -> Environment: ...

    @property
    def settings(self) -> Mapping[str, str]:
        """This port's entries under [TESTPORT_PARAMETERS], other than `adapter`."""

    @property
    def incoming(self) -> Sequence[Type]:
        """The types that can be delivered, unless the port's list is `all`."""

    @property
    def address_type(self) -> Type | None:
        """The type of `sender`, and of the address in `send(...) to`."""

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Run a value of a function type as the port's component. The function must not wait.

        An out or inout argument is a list of one item, which the function replaces.
        """

    def deliver(
        self, value: Any, *types: str, sender: Any = None, packet: Packet | None = None
    ) -> None:
        """Queue a message. It can be received as any of the types, each named `Module.Type`.

        `sender` is a value of the port's address type; `packet` is what `trace` was given.
        """

    def trace(self, packet: Packet) -> None:
        """Tell the reports of a packet, whether or not the test sees it."""

    def fail(self, reason: str) -> None:
        """End the test case with the verdict error, from a callback."""


class Adapter(ABC):
    """Joins one mapped port to the system under test. It lives from `map` to `unmap`."""

    trusted = False
    """Set this to skip checking what it delivers and traces."""
    secret_pattern = ""
    """A regular expression whose one group is a secret, such as a key. Reports mask that."""

    def __init__(self, port: MappedPort) -> None:
        self.port = port

    def map(self, *arguments: Any) -> None:  # noqa: B027
        """Called with the values of `map(...) param(...)`, if there are any."""

    def unmap(self, *arguments: Any) -> None:  # noqa: B027
        """Free everything. With no argument when the component ends, or after `map` raised."""

    @abstractmethod
    def send(self, value: Any, of: Type, to: Any) -> None:
        """Send a message. `to` is the address of `send(...) to`, or None."""

    def explain_silence(self) -> str | None:
        """What is known about a peer that sent nothing: its address, and any network error."""
        return None

    def explain_difference(self, difference: Difference) -> str | None:
        """Put a mismatch in the protocol's words, or return None for the usual wording."""
        return None

    @staticmethod
    def annotate_packet(packet: Packet) -> Annotation | None:
        """Asked of each traced packet when an HTML page is written, long after `unmap`."""
        return None


class Codec(ABC):
    """Turns values into bytes and back, for `encvalue`, `decvalue` and `decmatch`. No I/O."""

    @abstractmethod
    def encode(self, value: Any, of: Type) -> bytes: ...

    @abstractmethod
    def decode(self, data: bytes, of: Type) -> tuple[Any, int]:
        """Return the value and the number of bytes that it took, or raise `DecodeError`."""


class TextCodec(Codec):
    """A codec whose encodings are text, such as XML. As bytes they are UTF-8.

    Under `--loopback`, a message goes through it, and the echo can also be received as text.
    """

    @abstractmethod
    def encode_text(self, value: Any, of: Type, info: str = "") -> str:
        """`info` is the `encoding_info` argument of `encvalue`."""

    @abstractmethod
    def decode_text(self, text: str, of: Type) -> tuple[Any, int]:
        """Return the value and the number of characters that it took, or raise `DecodeError`."""

    def check_message(self, of: Type) -> None:
        """Raise `PluginError` if values of the type are only ever parts of a message."""

    def encode(self, value: Any, of: Type) -> bytes:
        return self.encode_text(value, of).encode("utf-8", "surrogatepass")

    def decode(self, data: bytes, of: Type) -> tuple[Any, int]:
        try:
            text = data.decode()
        except UnicodeDecodeError as error:
            raise DecodeError(f"the text is not UTF-8, at byte {error.start}") from None
        value, used = self.decode_text(text, of)
        return value, len(text[:used].encode())


class Decoder(ABC):
    """Reads a captured message for `ttcn decode`, and may write one as text for the REPL."""

    module: str
    """The library module that defines the messages' types."""

    @abstractmethod
    def decode(self, data: bytes) -> tuple[Any, str]:
        """Return the value and its type, as `Module.Type`, or raise `DecodeError`."""

    @abstractmethod
    def encode(self, value: Any, of: Type) -> bytes: ...

    def is_text(self, of: Type) -> bool:
        """Whether the REPL is to print values of this type as the text that `encode` gives."""
        return False


class Reference:
    """An `out` or `inout` argument of an external function: read and assign `value`."""

    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        self.value = value


_Function = TypeVar("_Function", bound=Callable[..., Any])


def trusted(function: _Function) -> _Function:
    """Skip checking an external function's results against their TTCN-3 types."""
    function.pyttcn_trusted = True  # type: ignore[attr-defined]
    return function


def with_types(function: _Function) -> _Function:
    """After its arguments, give an external function the `Type` of each that is declared `any`."""
    function.pyttcn_with_types = True  # type: ignore[attr-defined]
    return function


def parse_address(text: str) -> SocketAddress:
    """Read what `format_address` writes, or raise `PluginError`. A name is not resolved."""
    found = _HOST_AND_PORT.fullmatch(text)
    if not found or int(found[3]) > 65535:
        raise PluginError(f"{text!r} is not HOST:PORT, such as 127.0.0.1:53 or [::1]:53")
    return found[1] or found[2], int(found[3])
