"""What every report file is given, and what it must do."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import NamedTuple

from pyttcn.interpreter.configuration.settings import Settings
from pyttcn.interpreter.events import Events
from pyttcn.interpreter.reports.masking import Mask
from pyttcn.interpreter.reports.results import Results
from pyttcn.interpreter.runtime.program import Program


class Subject(NamedTuple):
    """The run that is reported."""

    events: Events
    program: Program
    settings: Settings
    results: Results
    mask: Mask


class Report(ABC):
    """It observes from when it is made. Its file is written once, however the run ends."""

    def __init__(self, subject: Subject) -> None:
        self.subject = subject

    @abstractmethod
    def render(self) -> Iterable[bytes]: ...
