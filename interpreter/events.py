"""What a run tells the outside. Events are the only way out; reports and the debugger listen."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from pyttcn.dsl.text.source import Place
from pyttcn.interpreter.values.types import Type

VERDICTS = ("none", "pass", "inconc", "fail", "error")
"""From the best to the worst (clause 24.1)."""


def worst(*verdicts: str) -> str:
    return max(verdicts, key=VERDICTS.index, default="none")


class Frame(NamedTuple):
    """One level of a TTCN-3 call stack."""

    place: Place
    length: int
    routine: str
    """`Module.name`."""


class Judgement(NamedTuple):
    """A verdict and why."""

    verdict: str
    reason: str = ""
    details: tuple[str, ...] = ()
    """Further lines, such as the fields that differ."""
    stack: tuple[Frame, ...] = ()
    """From the inside out."""
    component: str = ""

    @property
    def text(self) -> str:
        return "\n".join(filter(None, [self.reason, *self.details]))


class Moment(NamedTuple):
    seconds: float
    """Since the test case began, on its own clock."""
    component: str
    in_stand_in: bool


class RuleBroken(NamedTuple):
    moment: Moment
    violation: Any
    """A `plugin.Violation`."""

    @property
    def side(self) -> str:
        return "test" if self.violation.by_test else "peer"

    @property
    def text(self) -> str:
        from pyttcn.interpreter.network.contract import format_address

        it, packet = self.violation, self.violation.packet
        way, peer = ("to", packet.destination) if packet.sent else ("from", packet.source)
        # "200 to INVITE to 192.0.2.1:5060" would be hard to read.
        message = f"{it.message}, {'sent' if packet.sent else 'received'} {way} "
        rule = f"the {self.side} breaks {it.rule} ({it.clause})"
        return f"{rule}: {message}{format_address(peer)}: {it.text}"


Arguments = tuple[tuple[str, str], ...]
"""The name of each parameter, and its argument in TTCN-3 notation, with a secret one masked."""


def title_of(name: str, arguments: Arguments) -> str:
    """As in `Module.tc_dial("112", 200)`. Only its first dot is sure to end the module's name."""
    return f"{name}({', '.join(text for _, text in arguments)})" if arguments else name


class TestcaseStarted(NamedTuple):
    name: str
    arguments: Arguments = ()
    row: str = ""
    """`FILE.csv:NUMBER`, if the arguments are a row of a table."""

    @property
    def title(self) -> str:
        """What people are shown. Like any text of a run, it has yet to pass the mask."""
        return title_of(self.name, self.arguments)

    @property
    def result_name(self) -> str:
        """What programs are told: a row is a test of its own, and an `execute` is not."""
        return self.title if self.row else self.name


class FigureTable(NamedTuple):
    """What plug-ins have measured, with a row for each thing, such as a media stream."""

    title: str
    rows: list[dict[str, str | float]]
    left_out: int = 0


class TestcaseFinished(NamedTuple):
    name: str
    judgement: Judgement
    """Its verdict may also be "skipped"."""
    seconds: float
    """On the wall clock."""
    clock_seconds: float = 0.0
    """On the test case's own clock, which is virtual under --simulate."""
    violations: tuple[RuleBroken, ...] = ()
    violations_left_out: int = 0
    arguments: Arguments = ()
    row: str = ""
    """These and the properties are as in `TestcaseStarted`."""
    figures: tuple[FigureTable, ...] = ()

    @property
    def title(self) -> str:
        return title_of(self.name, self.arguments)

    @property
    def result_name(self) -> str:
        return self.title if self.row else self.name


class ControlFailed(NamedTuple):
    """An error outside any test case: in a control part, or in a module's constants."""

    judgement: Judgement
    testcase: str = ""
    """When the error is that the run was cut short: the test case that it left unfinished."""


class MessageMoved(NamedTuple):
    moment: Moment
    step: str
    """sent, queued or taken."""
    port: str
    message: Any
    """A `runtime.messages.Message`."""


class Mismatched(NamedTuple):
    moment: Moment
    port: str
    message: Any
    place: Place
    template: Any
    of: Type | None


class PacketSeen(NamedTuple):
    moment: Moment
    packet: Any
    """A `plugin.Packet`."""
    adapter: Any = None
    """The class of the `plugin.Adapter` that traced it."""


class TimerChanged(NamedTuple):
    moment: Moment
    timer: str
    step: str
    """started, stopped or expired."""
    duration: float


class VerdictSet(NamedTuple):
    moment: Moment
    judgement: Judgement


class FailedEarly(NamedTuple):
    """The test case has its first verdict other than pass, and yet goes on."""

    moment: Moment
    judgement: Judgement


class Logged(NamedTuple):
    moment: Moment
    text: str
    kind: str = "log"
    """log, action, or adapter for what a plug-in says."""


class Reloaded(NamedTuple):
    """The REPL has read its files again, and what follows is of another program."""

    program: Any
    """A `program.Program`."""


_Event = TypeVar("_Event")
_DETAILED = (MessageMoved, Mismatched, TimerChanged)


class Events:
    """Observers, indexed by the class of event."""

    def __init__(self) -> None:
        self._observers: dict[type, list[Callable[[Any], object]]] = {}
        self.detailed = False
        """Whether anyone wants each message and timer; the hot paths look at nothing else."""

    def on(self, kind: type[_Event], observer: Callable[[_Event], object]) -> None:
        self._observers.setdefault(kind, []).append(observer)
        self.detailed |= kind in _DETAILED

    def wanted(self, kind: type) -> bool:
        return kind in self._observers

    def emit(self, event: object) -> None:
        for observer in self._observers.get(type(event), ()):
            observer(event)
