"""A scenario's steps, numbered from 0 as SIPp numbers them, with the labels between them."""

import re
from dataclasses import dataclass, field

from pyttcn.interpreter.plugin import InputError
from pyttcn.stdlib.sipp.reading.attributes import Attributes
from pyttcn.stdlib.sipp.reading.markup import Element, Warn

MOST_STEPS = 2000

_STEPS = ("send", "recv", "pause", "timewait", "nop", "sendCmd", "recvCmd")
_DECLARATIONS = ("Global", "User", "Reference")
_HISTOGRAMS = ("ResponseTimeRepartition", "CallLengthRepartition")
_ON_SCREEN = ("crlf", "hide", "hiderest", "display")


@dataclass
class Step:
    index: int
    kind: str
    attributes: Attributes
    comments: list[str]
    actions: list[Element] = field(default_factory=list)
    optional: str = "false"
    """Or true, or global."""
    next: str | None = None
    test: str | None = None
    on_timeout: str | None = None
    condition: str | None = None
    """The variable of condexec."""

    @property
    def line(self) -> int:
        return self.attributes.line

    @property
    def receives(self) -> bool:
        return self.kind in ("recv", "recvCmd")

    @property
    def is_optional(self) -> bool:
        return self.optional != "false"


@dataclass
class Sequence:
    """The steps of a call, or those of <init>."""

    steps: list[Step] = field(default_factory=list)
    labels: dict[str, int] = field(default_factory=dict)
    """The index of the step after each."""
    last_comments: list[str] = field(default_factory=list)


@dataclass
class Scenario:
    root: Element
    call: Sequence = field(default_factory=Sequence)
    init: Sequence = field(default_factory=Sequence)
    globals: dict[str, int] = field(default_factory=dict)
    """Each with the line that declares it."""
    default_messages: list[Element] = field(default_factory=list)


def cleaned(data: str) -> tuple[str, bool]:
    """A CDATA section as SIPp trims it, and whether a line end was cut off its end.

    Spaces go before tabs do, so a space behind a tab stays.
    """
    text = data.strip(" \t\n")
    ends_line = "\n" in data[len(data.rstrip(" \t\n")) :]
    lines = (each.strip(" ").strip("\t") for each in text.split("\n"))
    return "\n".join(lines), ends_line


def read_scenario(root: Element, warn: Warn) -> Scenario:
    scenario = Scenario(root)
    for element in root.children:
        attributes = Attributes(element)
        if element.name in _STEPS or element.name == "label":
            _add(scenario.call, element, warn)
            continue
        scenario.call.last_comments += element.comments
        if element.name == "init":
            for each in element.children:
                if each.name not in ("nop", "label"):
                    raise InputError("<init> can hold only <nop> and <label>", each.line)
                _add(scenario.init, each, warn)
            scenario.init.last_comments += element.last_comments
        elif element.name == "DefaultMessage":
            scenario.default_messages.append(element)
        elif element.name in _DECLARATIONS:
            names = attributes.text("variables").split(",")
            if element.name == "Global":
                scenario.globals |= dict.fromkeys(names, element.line)
        elif element.name in _HISTOGRAMS:
            limits = attributes.text("value")
            scenario.call.last_comments.append(f"For SIPp's screen: {element.name} {limits}")
        else:
            raise InputError(f"a scenario has no element <{element.name[:40]}>", element.line)
        if element.name != "init":
            _warn_of_ignored(element.children, warn)
    scenario.call.last_comments += root.last_comments
    _check_labels(scenario.init)
    _check_labels(scenario.call)
    if not any(each.kind in ("send", "recv") for each in scenario.call.steps):
        raise InputError("the scenario has neither <send> nor <recv>", root.line)
    return scenario


def _add(sequence: Sequence, element: Element, warn: Warn) -> None:
    attributes, steps = Attributes(element), sequence.steps
    sequence.last_comments += element.comments
    if element.name == "label":
        if (name := attributes.text("id")) in sequence.labels:
            raise attributes.fault(f"there is already a label {name}")
        sequence.labels[name] = len(steps)
        _warn_of_ignored(element.children, warn)
        return
    step = Step(len(steps), element.name, attributes, sequence.last_comments)
    sequence.last_comments = []
    if len(steps) >= MOST_STEPS:
        raise attributes.fault(f"the scenario is too long: the limit is {MOST_STEPS:,} steps")
    if steps and steps[-1].kind == "timewait":
        raise attributes.fault("nothing can follow <timewait>")
    if steps and steps[-1].is_optional and not step.receives:
        before = f"the optional message in line {steps[-1].line}"
        raise attributes.fault(f"{before} must be followed by one that is not optional")
    if step.receives:
        step.optional = attributes.choice("optional", ("true", "false", "global"), "false")
    step.next, step.on_timeout = attributes.get("next"), attributes.get("ontimeout")
    step.test = None if step.next is None else attributes.get("test")
    step.condition = attributes.get("condexec")
    for each in _ON_SCREEN:
        attributes.get(each)
    others = element.children
    if others and others[0].name == "action":
        action, *others = others
        step.actions = action.children
        step.comments += action.comments + action.last_comments
        for child in action.children:
            _warn_of_ignored(child.children, warn)
    step.comments += element.last_comments
    _warn_of_ignored(others, warn)
    steps.append(step)


def _warn_of_ignored(elements: list[Element], warn: Warn) -> None:
    for each in elements:
        warn(f"SIPp ignores <{each.name[:40]}> at this place, so it is left out", each.line)


def _check_labels(sequence: Sequence) -> None:
    for step in sequence.steps:
        for name in (step.next, step.on_timeout):
            if name is not None and name not in sequence.labels:
                raise step.attributes.fault(f"there is no label {name}")


def first_word(step: Step) -> str:
    """Of a message that is sent: its method, or SIP/2.0."""
    return re.split(r"\s", (step.attributes.element.data or "").lstrip(), maxsplit=1)[0]
