"""Asks name servers for a plug-in, on the run's network and clock, so that nothing blocks."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import dns.rcode

from pyttcn.interpreter.plugin import (
    Alarm,
    DatagramSocket,
    DecodeError,
    Environment,
    NoRouteError,
    Packet,
    PluginError,
    SocketAddress,
    Stream,
    format_address,
)
from pyttcn.stdlib.dns import codec
from pyttcn.stdlib.dns.names import parse
from pyttcn.stdlib.transport.octets import Record

PORT = 53
MOST_ALIASES = 8
_INTERVALS = (0.5, 1.0, 1.5, 2.0)
"""The seconds to wait after each copy of a query."""
_SECONDS = sum(_INTERVALS)
_NAME_ERROR = 3
_IS_RESPONSE, _IS_TRUNCATED = 0x80, 0x02
"""In the third octet."""
_FLAGS = ("isResponse", "authoritative", "truncated", "recursionAvailable", "authenticData")


class Answer(NamedTuple):
    records: list[Any]
    """The data of each record of the type that was asked for."""
    ttl: int = 0
    problem: str = ""
    """Why there is no record."""
    is_unreachable: bool = False
    """Whether the network says that no server is there."""


def system_servers(environment: Environment) -> list[SocketAddress]:
    if environment.network.is_simulated:
        return [("127.0.0.1", PORT)]
    from dns.resolver import NoResolverConfiguration, Resolver

    try:
        return [(str(each), PORT) for each in Resolver().nameservers]
    except (NoResolverConfiguration, ValueError):
        raise PluginError("this machine names no DNS server") from None


class Query:
    """One question. It goes to each server in turn, and follows CNAME records.

    It is also the receiver of its stream, when a truncated response makes it ask over TCP.
    """

    def __init__(
        self,
        environment: Environment,
        servers: Sequence[SocketAddress],
        trace: Callable[[Packet], object],
        done: Callable[[Answer], object],
    ) -> None:
        self._environment = environment
        self._servers = list(servers)
        self._trace = trace
        self._done = done
        self._way: DatagramSocket | Stream | None = None
        self._alarm: Alarm | None = None
        self._aliases: list[Record] = []

    def ask(self, name: str, kind: str) -> None:
        """`kind` is a key of `codec.TYPES`."""
        self._name, self._kind = name, kind
        header = dict.fromkeys((*_FLAGS, "checkingDisabled", "opcode", "rcode"), 0)
        header |= {"id": self._environment.random.getrandbits(16), "recursionDesired": True}
        question = {"name": name, "qType": codec.TYPES[kind], "qClass": codec.INTERNET}
        query = {"header": header, "questions": [question], "answers": []}
        query |= {"authorities": [], "additionals": []}
        self._data, self._label = codec.encode(query), codec.label(query)
        self._copies, self._oddity = 0, ""
        network = self._environment.network
        try:
            local = network.source_for(self._servers[0][0]), 0
        except NoRouteError as error:
            self._next_server(error.cause, is_unreachable=True)
        else:
            self._way = network.bind(local, self._received_datagram, self._failed)
            self._send()

    def _send(self) -> None:
        if self._copies == len(_INTERVALS):
            self._next_server(self._oddity or f"no response within {_SECONDS:g} s")
            return
        assert isinstance(self._way, DatagramSocket)
        ends, remark = (self._way.local, self._servers[0]), "repeat" if self._copies else ""
        self._trace(Packet(True, "UDP", *ends, self._data, self._label, remark))
        self._way.send(self._data, self._servers[0])
        self._alarm = self._environment.clock.call_later(_INTERVALS[self._copies], self._send)
        self._copies += 1

    def _failed(self, destination: SocketAddress, cause: str) -> None:
        # The only server may be a stand-in that is still starting.
        if self._copies > 1 or len(self._servers) > 1:
            self._next_server(cause, is_unreachable=True)

    def _received_datagram(self, data: bytes, source: SocketAddress) -> None:
        if source != self._servers[0] or not self._is_ours(data):
            return
        if not data[2] & _IS_TRUNCATED:
            self._read(data, "UDP", data)
            return
        # It may end in the middle of a record, so it is not read (RFC 2181 clause 9).
        assert self._way is not None
        local = self._way.local
        self._trace(Packet(False, "UDP", source, local, data, "DNS response (truncated)"))
        self._stop()
        self._buffer = bytearray()
        stream = self._way = self._environment.network.connect((local[0], 0), source, self)
        framed = len(self._data).to_bytes(2) + self._data
        self._trace(Packet(True, "TCP", stream.local, source, framed, self._label))
        stream.send(framed)
        self._alarm = self._environment.clock.call_later(
            _SECONDS, lambda: self.closed(f"no response within {_SECONDS:g} s")
        )

    def received(self, data: bytes) -> None:
        self._buffer += data
        end = 2 + int.from_bytes(self._buffer[:2])
        if len(self._buffer) >= end:
            framed = bytes(self._buffer[:end])
            if not (self._is_ours(framed[2:]) and self._read(framed[2:], "TCP", framed)):
                self.closed(self._oddity or "the response is to another query")

    def closed(self, cause: str) -> None:
        self._next_server(f"the response was truncated, and over TCP: {cause}")

    def _is_ours(self, data: bytes) -> bool:
        return len(data) > 2 and data[:2] == self._data[:2] and bool(data[2] & _IS_RESPONSE)

    def _read(self, data: bytes, transport: str, as_sent: bytes) -> bool:
        """False if it is no response to the query."""
        assert self._way is not None
        packet = Packet(False, transport, self._servers[0], self._way.local, as_sent, "not DNS")
        try:
            response = codec.decode(data)
        except DecodeError as error:
            self._trace(packet)
            self._oddity = f"the response is bad: {error}"
            return False
        self._trace(packet._replace(label=codec.label(response)))
        code = response["header"]["rcode"]
        asked = [(parse(each["name"]), each["qType"]) for each in response["questions"]]
        # A server that refuses a query may leave the question out.
        if asked != [(parse(self._name), codec.TYPES[self._kind])] and (asked or not code):
            self._oddity = "the response is to another question"
            return False
        if code in (0, _NAME_ERROR):
            self._stop()
            self._conclude(response["answers"], code)
        else:
            self._next_server(f"the error {dns.rcode.to_text(dns.rcode.Rcode.make(code))}")
        return True

    def _conclude(self, answers: list[Record], code: int) -> None:
        name = self._name
        while len(self._aliases) <= MOST_ALIASES:
            owner = parse(name)
            here = [each for each in answers if parse(each["name"]) == owner]
            if found := [each for each in here if self._kind in each["data"]]:
                ttl = min(each["ttl"] for each in found + self._aliases)
                self._done(Answer([each["data"][self._kind] for each in found], ttl))
                return
            alias = next((each for each in here if "cname" in each["data"]), None)
            if alias is None and name != self._name and not code:
                self.ask(name, self._kind)  # The server has left the rest of the way to us.
                return
            if alias is None:
                prefix = f"an alias of {name}, " if self._aliases else ""
                self._done(Answer([], 0, prefix + ("no such name" if code else "no record")))
                return
            self._aliases.append(alias)
            name = alias["data"]["cname"]
        self._done(Answer([], 0, f"more than {MOST_ALIASES} CNAME records in a row"))

    def _next_server(self, problem: str, *, is_unreachable: bool = False) -> None:
        self._stop()
        if len(self._servers) == 1:
            self._done(Answer([], 0, problem, is_unreachable))
        else:
            server = format_address(self._servers.pop(0))
            self._environment.log(f"{self._label} to {server}: {problem}")
            self.ask(self._name, self._kind)

    def _stop(self) -> None:
        if self._alarm is not None:
            self._alarm.cancel()
        if self._way is not None:
            self._way.close()
        self._alarm = self._way = None
