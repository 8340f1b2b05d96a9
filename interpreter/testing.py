"""Contract tests for adapters and codecs. Everything in `__all__` is public.

Subclass one under a name that begins with `Test`, fill in its attributes, and pytest runs it.
Traffic stays on loopback, and garbage on the simulated network.
"""

import os
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from copy import deepcopy
from functools import cache
from random import Random
from typing import Any

from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.interpreter.compiler.build import build
from pyttcn.interpreter.configuration.settings import Settings
from pyttcn.interpreter.events import Events
from pyttcn.interpreter.plugin import Adapter, Codec, DecodeError, PluginError, Type
from pyttcn.interpreter.plugins import validation
from pyttcn.interpreter.plugins.adapter_harness import Bench
from pyttcn.interpreter.runtime.program import Program
from pyttcn.interpreter.session.execution import Session

__all__ = ["AdapterContract", "CodecContract"]

_MUTATIONS = 100
_SECONDS_OF_TRAFFIC = 1.0


def _require(holds: object, complaint: str) -> None:
    if not holds:
        raise AssertionError(complaint)


@cache
def _program(module: str, include: tuple[str, ...]) -> Program:
    workspace = Workspace(["contract"], include, texts={"contract": f"import from {module} all"})
    program = Program(build(workspace), [each.source for each in workspace.files])
    is_ready = Session(program, Settings(simulate=True), Events()).prepare([])
    _require(is_ready, f"a constant of {module} cannot be worked out")
    return program


def _garbage(samples: Iterable[bytes]) -> Iterator[bytes]:
    """Damaged samples, and noise. It is the same every time."""
    random = Random(0)
    for sample in filter(None, dict.fromkeys(samples)):
        for _ in range(_MUTATIONS):
            at, noise = random.randrange(len(sample)), random.randbytes(random.randrange(3))
            yield sample[:at] + noise + sample[at + random.choice([0, 1, 2, len(sample)]) :]
        yield sample * 2
    yield from (b"", b"\r\n\r\n", bytes(2000), b"\xff" * 2000)
    yield from (random.randbytes(size) for size in (*range(1, 20), 100, 1000, 60_000))


def _descriptors_and_threads() -> set[str]:
    folder = "/dev/fd"
    numbers = os.listdir(folder) if os.path.isdir(folder) else []
    files = {f"the file descriptor {e}" for e in numbers if os.path.lexists(f"{folder}/{e}")}
    return files | {f"the thread {each.name}" for each in threading.enumerate()}


class _Contract:
    module: str
    """The TTCN-3 module that defines or imports the types."""
    include: Sequence[str | os.PathLike[str]] = ()
    """Folders to look for it in, if it is in no installed library."""

    def _type(self, name: str) -> Type:
        return _program(self.module, tuple(os.fspath(e) for e in self.include)).type(name)

    def _fit(self, value: Any, name: str, what: str) -> None:
        wrong = validation.wrong_value(value, self._type(name))
        _require(not wrong, f"{what} is no {name}: {wrong}")


class AdapterContract(_Contract):
    """The adapter talks to a peer, which listens for UDP and TCP at `peer`, a HOST:PORT."""

    adapter: type[Adapter]
    lingers = 0.0
    """For how many seconds after `unmap` its protocol may keep sockets and alarms."""
    can_simulate = True
    """If not, it must refuse a simulated network with `PluginError`."""
    greetings: Sequence[bytes] = ()
    """For a server: what the peer sends after `map`, to wherever the adapter listens."""

    def settings(self, peer: str) -> Mapping[str, str]:
        """The port's entries under [TESTPORT_PARAMETERS]."""
        return {}

    def arguments(self, peer: str) -> Sequence[Any]:
        """For `map`."""
        return ()

    def messages(self, peer: str) -> Sequence[tuple[str, Any]]:
        """What to send, with no `to`: pairs of a type, as `Module.Type`, and a value."""
        raise NotImplementedError("give the messages to send, or () if the port only receives")

    def answer(self, data: bytes) -> bytes:
        """What the peer says to the first bytes of each message; b"" for nothing."""
        return data

    def test_unmap_without_traffic_frees_everything(self) -> None:
        for bench in self._benches():
            with self._mapped(bench):
                pass
            self._require_free(bench)

    def test_unmap_after_traffic_frees_everything(self) -> None:
        for bench in self._benches():
            with self._mapped(bench) as adapter:
                self._talk(bench, adapter)
            self._require_free(bench)

    def test_no_file_or_thread_is_left(self) -> None:
        # The first time, a library that it uses may open something for good.
        self._transcript(simulate=False)
        before = _descriptors_and_threads()
        self._transcript(simulate=False)
        left = _descriptors_and_threads() - before
        _require(not left, f"unmap left {', '.join(sorted(left))}")

    def test_it_can_be_mapped_again(self) -> None:
        with closing(self._sealed_bench()) as bench:
            rounds = []
            for _ in range(2):
                bench.delivered, bench.heard = [], []
                with self._mapped(bench) as adapter:
                    self._talk(bench, adapter)
                rounds.append((bool(bench.heard), [types for _, types in bench.delivered]))
        _require(rounds[0] == rounds[1], f"a second mapping differs from the first: {rounds}")

    def test_what_it_hands_over_is_well_formed(self) -> None:
        for bench in self._benches():
            with self._mapped(bench) as adapter:
                self._talk(bench, adapter)
                self._require_well_formed(bench, adapter)
                is_idle = not (bench.heard or bench.delivered)
                has_input = self.greetings or self.messages(bench.peer)
                _require(not (has_input and is_idle), "nothing was sent, and nothing delivered")

    def test_values_are_not_changed(self) -> None:
        with closing(self._sealed_bench()) as bench:
            with self._mapped(bench) as adapter:
                self._talk(bench, adapter)
            for now, then in bench.originals:
                _require(now == then, f"the value {then!r} was changed to {now!r}")

    def test_garbage_does_no_harm(self) -> None:
        # What garbage makes an adapter send could go anywhere, so this is never on sockets.
        with closing(self._sealed_bench()) as bench:
            with self._mapped(bench) as adapter:
                self._talk(bench, adapter)
                answers = [self.answer(each) for each in bench.heard[:3]]
                for data in _garbage([*self.greetings, *answers]):
                    with _told(f"after {data[:200]!r} arrived"):
                        bench.pester(data)
                self._require_well_formed(bench, adapter)
            self._require_free(bench)

    def test_a_peer_may_be_absent(self) -> None:
        with closing(self._sealed_bench()) as bench:
            bench.dismiss_peer()
            with _told("with no peer"), suppress(PluginError), self._mapped(bench) as adapter:
                self._talk(bench, adapter)
                self._require_well_formed(bench, adapter)
            self._require_free(bench)

    def test_simulation_is_like_sockets(self) -> None:
        if not self.can_simulate:
            with suppress(PluginError):
                self._transcript(simulate=True)
                raise AssertionError("it must refuse a simulated network with PluginError")
            return
        for patience in (0.001, 0.02):  # A busy machine may be slow to carry a packet.
            real, ports = self._transcript(simulate=False, patience=patience)
            simulated, _ = self._transcript(simulate=True, ports=ports)
            if real == simulated:
                return
        raise AssertionError(f"on sockets: {real!r}\nsimulated: {simulated!r}")

    def _benches(self) -> Iterator[Bench]:
        for simulate in (True, False) if self.can_simulate else (False,):
            with closing(Bench(self._type, simulate=simulate)) as bench:
                yield bench

    def _sealed_bench(self) -> Bench:
        bench = Bench(self._type, simulate=True)
        bench.network.is_simulated = self.can_simulate
        return bench

    @contextmanager
    def _mapped(self, bench: Bench) -> Iterator[Adapter]:
        bench.settings = self.settings(bench.peer)
        adapter = self.adapter(bench)  # type: ignore[arg-type]
        try:
            adapter.map(*map(bench.watch, self.arguments(bench.peer)))
            bench.settle()
            yield adapter
        finally:
            adapter.unmap()
        bench.pass_time(self.lingers)

    def _talk(self, bench: Bench, adapter: Adapter) -> None:
        for data in self.greetings:
            bench.approach(data)
        for name, value in self.messages(bench.peer):
            self._fit(value, name, "a message of the test's")
            bench.answer = self.answer
            adapter.send(bench.watch(deepcopy(value)), self._type(name), None)
            bench.settle()
        bench.pass_time(_SECONDS_OF_TRAFFIC)

    def _transcript(
        self, *, simulate: bool, ports: Sequence[int] = (), patience: float = 0.001
    ) -> tuple[dict[str, Any], list[int]]:
        with closing(Bench(self._type, simulate=simulate, ports=ports)) as bench:
            bench.patience = patience
            with self._mapped(bench) as adapter:
                self._talk(bench, adapter)
                # Joined, since a stream may be cut anywhere.
                said = {"sent": b"".join(bench.heard), "delivered": [*bench.delivered]}
            return said, bench.network.ports

    def _require_free(self, bench: Bench) -> None:
        _require(not bench.leftovers(), f"unmap left {', '.join(bench.leftovers())}")

    def _require_well_formed(self, bench: Bench, adapter: Adapter) -> None:
        for value, types in bench.delivered:
            _require(types, "a value was delivered with no type")
            self._fit(value, types[0], "a delivered value")
        for wrong in map(validation.wrong_packet, bench.packets):
            _require(not wrong, f"a packet is wrong: {wrong}")
        silence = adapter.explain_silence()
        _require(isinstance(silence, str | None), f"explain_silence gave {silence!r}")


class CodecContract(_Contract):
    codec: type[Codec]
    is_self_delimiting = True
    """Whether the bytes tell where a value ends. If not, a value takes all that it is given."""

    def samples(self) -> Sequence[tuple[str, Any]]:
        """Pairs of a type, as `Module.Type`, and a value."""
        raise NotImplementedError("give the values to encode")

    def test_a_value_survives_the_round_trip(self) -> None:
        for name, value, data in self._encoded():
            found = self._decode(data, name)
            _require(found == (value, len(data)), f"{value!r} came back as {found!r}")

    def test_values_are_not_changed(self) -> None:
        for name, value, data in self._encoded():
            codec, given, of = self.codec(), deepcopy(value), self._type(name)
            codec.encode(given, of)
            _require(given == value, f"the value {value!r} was changed to {given!r}")
            first = codec.decode(data, of)
            kept = deepcopy(first)
            for other, _, more in self._encoded():
                codec.decode(more, self._type(other))
            _require(first == kept, f"the value {kept!r} was changed to {first!r}")

    def test_a_cut_message_is_refused(self) -> None:
        for name, _, data in self._encoded():
            for size in range(len(data)):
                with suppress(DecodeError):
                    value, _ = self._decode(data[:size], name)
                    is_shorter_message = size > 0 and not self.is_self_delimiting
                    _require(is_shorter_message, f"{size} bytes of {data!r} gave {value!r}")

    def test_what_follows_a_message_is_left(self) -> None:
        for name, value, data in self._encoded():
            with suppress(*[DecodeError] * (not self.is_self_delimiting)):
                found = self._decode(data * 2, name)
                _require(
                    found == (value, len(data))
                    if self.is_self_delimiting
                    else found[1] == 2 * len(data),
                    f"{data!r}, given twice over, came back as {found!r}",
                )

    def test_garbage_is_refused_or_gives_a_value(self) -> None:
        for name, _, data in self._encoded():
            for each in _garbage([data]):
                with suppress(DecodeError):
                    self._decode(each, name)

    def _encoded(self) -> Iterator[tuple[str, Any, bytes]]:
        samples = self.samples()
        _require(samples, "there is no sample")
        for name, value in samples:
            self._fit(value, name, "a sample")
            data = self.codec().encode(deepcopy(value), self._type(name))
            yield name, value, validation.encoded(self.codec.__name__, data)

    def _decode(self, data: bytes, name: str) -> tuple[Any, int]:
        of = self._type(name)
        with _told(f"while {data[:200]!r} was decoded"):
            result = self.codec().decode(data, of)
            value, used = validation.decoded(self.codec.__name__, result, len(data))
            wrong = validation.wrong_value(value, of)
            if wrong and validation.is_only_outside_subtype(value, of, wrong):
                raise DecodeError(wrong)  # As decvalue does.
            _require(not wrong, f"the result is no {name}: {wrong}")
        return value, used


@contextmanager
def _told(circumstance: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        error.add_note(circumstance)
        raise
