"""The statements of each step by itself, with no regard to what comes before or after it."""

import re
from typing import NamedTuple

from pyttcn.stdlib.sipp.reading import keywords, regular_expressions
from pyttcn.stdlib.sipp.reading.distributions import DISTRIBUTIONS
from pyttcn.stdlib.sipp.reading.scenario import Step, first_word
from pyttcn.stdlib.sipp.translation import actions
from pyttcn.stdlib.sipp.translation.needs import Needs
from pyttcn.stdlib.sipp.translation.notation import Line, number, string

_OLD_DISTRIBUTIONS = ("normal", "exponential", "lognormal", "weibull", "pareto", "gamma")
_START_LINE = re.compile(r"(?:SIP/2\.0 +[1-6][0-9][0-9](?![^\s\[])|(?!SIP/2\.0 )[^ \[]+ )")


class Awaited(NamedTuple):
    """What a step that receives matches."""

    template: str
    method: str | None = None
    statuses: tuple[int, ...] = ()
    transaction: str | None = None
    is_pattern: bool = False

    def overlaps(self, other: "Awaited") -> bool:
        if self.template == other.template or self.is_pattern or other.is_pattern:
            return True
        are_apart = self.transaction and other.transaction and self.transaction != other.transaction
        return not are_apart and not set(self.statuses).isdisjoint(other.statuses)


class Translated:
    def __init__(self, step: Step, needs: Needs) -> None:
        self.step, self.index, self.line = step, step.index, step.line
        self._given, self._needs = step.attributes, needs
        given = step.attributes
        self.measurements = actions.measurements(step)
        self.actions = actions.actions_of(step, needs)
        self.jumps = any(each.text.startswith("v_jump :=") for each in self.actions)
        self.lost = given.number("lost") if "lost" in given else 0.0
        self.chance = given.number("chance") if step.next is not None and "chance" in given else 1.0
        if not 0 <= self.chance <= 1:
            raise given.fault("chance must be from 0 to 1")
        self.is_set = None if step.test is None else self._is_set(step.test)
        self.is_skipped = self.is_run = None
        if step.condition is not None:
            is_set = self._is_set(step.condition)
            both = (f"not {is_set}", is_set)
            self.is_skipped, self.is_run = both[::-1] if given.switch("condexec_inverse") else both
        self.timeout = self.retrans = 0.0
        self.options: dict[str, str] = {}
        """The arguments of f_received."""
        self.sending: list[Line] = []
        self.awaited = Awaited("SippCommand:?")
        self.pause = ""
        {
            "send": self._send,
            "recv": self._recv,
            "pause": self._pause,
            "timewait": self._pause,
            "sendCmd": self._send_command,
        }.get(step.kind, lambda: None)()
        given.warn_of_the_rest(needs.warn)

    def _is_set(self, name: str) -> str:
        return f"f_is_set({self._needs.variable(name, self.line)})"

    def _send(self) -> None:
        given = self._given
        self.retrans = max(0, given.integer("retrans")) / 1000
        given.integer("timeout")  # For a socket that is full; here the network buffers.
        named = {
            "retrans": number(self.retrans) if self.retrans else None,
            **{e: string(given.required(e)) for e in ("start_txn", "ack_txn") if e in given},
            "lost": number(self.lost) if self.lost else None,
        }
        arguments = (f"p_{name} := {text}" for name, text in named.items() if text)
        self.sending = self._needs.message(given.element, f"f_send({self.index}, ", *arguments)
        if not _START_LINE.match((given.element.data or "").lstrip()):
            raise given.fault("a message must begin with its method, or with SIP/2.0 and a status")
        if "start_txn" in given and first_word(self.step) in ("ACK", "SIP/2.0"):
            raise given.fault("only a request other than ACK can start a transaction")

    def _send_command(self) -> None:
        if "dest" in self._given:
            raise self._given.fault("not supported: dest, which needs SIPp's extended 3PCC mode")
        self.sending = self._needs.message(self._given.element, "f_send_command(")

    def _recv(self) -> None:
        given = self._given
        self.timeout = max(0, given.integer("timeout")) / 1000
        self.options = {e: "true" for e in ("rrs", "auth", "ignoresdp") if given.switch(e)}
        if not given.switch("advance_state", True):
            if not self.step.is_optional:
                raise given.fault("only an optional message can have advance_state")
            self.options["advance_state"] = "false"
        is_pattern = given.get("regexp_match") == "true"
        method = given.get("request")
        if method is not None and is_pattern:
            template = f"f_method_like({self._needs.expression(method, self.line)})"
            self.awaited = Awaited(template, is_pattern=True)
        elif method is None and (statuses := self._statuses(is_pattern)):
            self.awaited = self._response(statuses)
        else:
            if not method:
                self._needs.warn("this <recv> matches no message", self.line)
            self.awaited = Awaited(f"mw_method({string(method or '')})", method)

    def _statuses(self, is_pattern: bool) -> tuple[int, ...]:
        text = self._given.get("response") or ""
        if not is_pattern or not text or text.isdigit():
            return tuple(filter(None, [self._given.integer("response")]))
        self._needs.expression(text, self.line)
        search = regular_expressions.search
        return tuple(e for e in range(100, 700) if search(text, keywords.to_bytes(str(e))))

    def _response(self, statuses: tuple[int, ...]) -> Awaited:
        firsts = [each for each in statuses if each - 1 not in statuses]
        lasts = [each for each in statuses if each + 1 not in statuses]
        runs = [f"{a} .. {b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True)]
        status = f"({', '.join(runs)})" if len(statuses) > 1 else runs[0]
        if (name := self._given.get("response_txn")) is not None:
            return Awaited(f"mw_status_in({status}, {string(name)})", None, statuses, name)
        # A scenario that begins with a response takes it whatever it answers.
        any_answer = f"SippMessage:{{ status := {status}, ... }}"
        return Awaited(f"mw_status({status})" if self.index else any_answer, None, statuses)

    def _pause(self) -> None:
        given = self._given
        given.get("sanity_check")
        old = [each for each in _OLD_DISTRIBUTIONS if given.get(each) is not None]
        old += ["uniform"] * ("min" in given or "max" in given)
        if (variable := given.get("variable")) is not None:
            self.pause = f"f_number({self._needs.variable(variable, self.line)}) / 1000.0"
        elif "distribution" in given or old:
            name = given.choice("distribution", DISTRIBUTIONS, old[0] if old else None)
            self.pause = f"{actions.sample(given, name)} / 1000.0"
        elif "milliseconds" in given:
            self.pause = number(max(0, int(given.number("milliseconds"))) / 1000)
