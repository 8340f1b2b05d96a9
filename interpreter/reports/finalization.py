"""Sees that the reports are written, however a run ends."""

import os
import signal
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from importlib import import_module
from typing import Any

from pyttcn.interpreter import events as e
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.reports.files import Target
from pyttcn.interpreter.reports.report import Report, Subject

_SIGNALS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]
_Reports = list[tuple[Target, Report]]


def attach(subject: Subject, paths: Mapping[str, str]) -> _Reports:
    """`paths` names a file for some of json, junit, pcap and html."""
    return [(Target(path), _report(kind, subject)) for kind, path in paths.items()]


@contextmanager
def written_at_end(
    events: e.Events, reports: _Reports, on_signal: Callable[[], None] = lambda: None
) -> Iterator[None]:
    """A signal ends what is inside, but cannot break into the writing of a file."""
    running = [""]
    with interruptible(on_signal) as interruptions:
        events.on(e.TestcaseStarted, lambda _: interruptions.insist())
        events.on(e.TestcaseStarted, lambda event: running.__setitem__(0, event.result_name))
        events.on(e.TestcaseFinished, lambda _: running.__setitem__(0, ""))
        try:
            yield
            interruptions.insist()
        except BaseException as error:
            interruptions.are_welcome = False
            # What passed so far must not read as a run that passed.
            how = "was interrupted" if isinstance(error, KeyboardInterrupt) else "broke off"
            reason = f"the run {how}" + f" during {running[0]}" * bool(running[0])
            events.emit(e.ControlFailed(e.Judgement("error", reason), running[0]))
            raise
        finally:
            interruptions.are_welcome = False
            _write(reports, interruptions)


def _report(kind: str, subject: Subject) -> Report:
    """Each is imported only when it is asked for."""
    module = import_module(f"{__package__}.{kind}_report")
    report: Report = getattr(module, f"{kind.title()}Report")(subject)
    return report


def _write(reports: _Reports, interruptions: "_Interruptions") -> None:
    """One that cannot be written does not cost the others."""
    errors = []
    # A pipe may wait for its reader for ever, so pipes come last, and a signal ends the wait.
    for target, report in sorted(reports, key=lambda each: each[0].is_stream):
        interruptions.are_welcome = target.is_stream
        try:
            target.write(report.render())
        except Exception as error:
            errors.append(error)
    if errors:
        bugs = (each for each in errors if not isinstance(each, UsageError))
        raise next(bugs, UsageError("; ".join(map(str, errors))))


class _Interruptions:
    are_welcome = True
    _has_come = False

    def __init__(self, announce: Callable[[], None]) -> None:
        self.usual_hook = sys.unraisablehook
        self._announce = announce

    def on_signal(self, *_: object) -> None:
        if self.are_welcome:
            self._has_come = True
            self._announce()
            raise KeyboardInterrupt

    def insist(self) -> None:
        """A plug-in may have caught the exception, and gone on."""
        if self._has_come:
            raise KeyboardInterrupt

    def on_unraisable(self, unraisable: Any) -> None:
        """Python drops an exception that is raised in a finaliser, so the signal is sent again."""
        if unraisable.exc_type is not KeyboardInterrupt:
            self.usual_hook(unraisable)
            return
        from threading import Timer

        again = Timer(0.05, os.kill, (os.getpid(), signal.SIGTERM))
        again.daemon = True
        again.start()


@contextmanager
def interruptible(announce: Callable[[], None] = lambda: None) -> Iterator[_Interruptions]:
    """Inside, SIGTERM and SIGHUP act as Ctrl-C, unless they were being ignored."""
    interruptions = _Interruptions(announce)
    with ExitStack() as restore:
        for number in _SIGNALS:
            if signal.getsignal(number) is not signal.SIG_IGN:
                before = signal.signal(number, interruptions.on_signal)
                restore.callback(signal.signal, number, before)
        restore.callback(setattr, sys, "unraisablehook", interruptions.usual_hook)
        sys.unraisablehook = interruptions.on_unraisable
        yield interruptions
