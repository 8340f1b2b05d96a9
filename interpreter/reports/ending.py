"""Sees that the reports are written, however a run ends."""

import os
import signal
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from importlib import import_module
from typing import Any

from pyttcn.interpreter import events as e
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.reports import files
from pyttcn.interpreter.reports.report import Report, Subject


def attach(subject: Subject, paths: Mapping[str, str]) -> list[tuple[str, Report]]:
    """`paths` names a file for some of json, junit, pcap and html."""
    return [(path, _report(kind, subject)) for kind, path in paths.items()]


@contextmanager
def written_at_end(events: e.Events, reports: list[tuple[str, Report]]) -> Iterator[None]:
    """Inside, SIGTERM acts as Ctrl-C. Neither can break into the writing."""
    running = [""]
    events.on(e.TestcaseStarted, lambda event: running.__setitem__(0, event.name))
    events.on(e.TestcaseFinished, lambda _: running.__setitem__(0, ""))
    with _interruptions() as interruptions:
        try:
            yield
        except BaseException as error:
            interruptions.are_welcome = False
            # What passed so far must not read as a run that passed.
            how = "was interrupted" if isinstance(error, KeyboardInterrupt) else "broke off"
            reason = f"the run {how}" + f" during {running[0]}" * bool(running[0])
            events.emit(e.ControlFailed(e.Finding("error", reason), running[0]))
            raise
        finally:
            interruptions.are_welcome = False
            _write(reports)


def _report(kind: str, subject: Subject) -> Report:
    """Each is imported only when it is asked for."""
    module = import_module(f"{__package__}.{kind}_report")
    report: Report = getattr(module, f"{kind.title()}Report")(subject)
    return report


def _write(reports: list[tuple[str, Report]]) -> None:
    """One that cannot be written does not cost the others."""
    refusals = []
    for path, report in reports:
        try:
            files.write_whole(path, report.render())
        except UsageError as error:
            refusals.append(str(error))
    if refusals:
        raise UsageError("; ".join(refusals))


class _Interruptions:
    are_welcome = True

    def __init__(self) -> None:
        self.usual_hook = sys.unraisablehook

    def on_signal(self, *_: object) -> None:
        if self.are_welcome:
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
def _interruptions() -> Iterator[_Interruptions]:
    interruptions = _Interruptions()
    with ExitStack() as restore:
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) is not signal.SIG_IGN:
                before = signal.signal(number, interruptions.on_signal)
                restore.callback(signal.signal, number, before)
        restore.callback(setattr, sys, "unraisablehook", interruptions.usual_hook)
        sys.unraisablehook = interruptions.on_unraisable
        yield interruptions
