"""`run` and `check`: the commands of those names, with values in place of text."""

import math
import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from types import UnionType
from typing import Any, TextIO, cast

from pyttcn._results import (
    CheckResult,
    Diagnostic,
    Error,
    Finding,
    RunResult,
    TestcaseResult,
    Verdict,
)
from pyttcn.dsl.text import diagnostics
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.events import TestcaseFinished, title_of
from pyttcn.interpreter.reports.console import Console
from pyttcn.interpreter.reports.explanation import encodable
from pyttcn.interpreter.reports.masking import Mask
from pyttcn.interpreter.reports.results import Results
from pyttcn.interpreter.session import loading
from pyttcn.interpreter.session.embedding import embedded, require_no_event_loop

_Path = str | os.PathLike[str]


def check(
    *paths: _Path,
    include: _Path | Iterable[_Path] = (),
    strict: bool = False,
    titan: bool = False,
    defines: str | Iterable[str] = (),
    syntax_only: bool = False,
) -> CheckResult:
    """Find the errors in files or folders, as `ttcn check` does, and run nothing.

    The errors are the result. `Error` is raised only for bad usage, such as an empty folder.
    """
    warnings: list[diagnostics.Diagnostic] = []
    errors: tuple[diagnostics.Diagnostic, ...] = ()
    with _as_guest():
        _require_flags(strict=strict, titan=titan, syntax_only=syntax_only)
        folders = _paths("include", include)
        macros = _defines(defines)
        try:
            loading.check(
                _given(paths),
                folders,
                strict,
                syntax_only,
                warnings.append,
                titan=titan,
                defines=macros,
            )
        except SourceError as error:
            errors = error.diagnostics
    return CheckResult(errors=_public(errors), warnings=_public(warnings))


def run(
    *paths: _Path,
    select: str | Iterable[str] = (),
    data: _Path | Iterable[_Path] | None = None,
    config: _Path | None = None,
    parameters: Mapping[str, str | bool | int | float] | None = None,
    simulate: bool = False,
    loopback: bool = False,
    seed: int | None = None,
    timeout: float | None = None,
    sut: str | None = None,
    tamper: _Path | Callable[[bytes, bool], object] | None = None,
    include: _Path | Iterable[_Path] = (),
    strict: bool = False,
    titan: bool = False,
    defines: str | Iterable[str] = (),
    output: TextIO | None = None,
) -> RunResult:
    """Run the control parts, or else the test cases, of files or folders, as `ttcn run` does.

    `select` is -k, `config` -c, `parameters` -p, `include` -I and `defines` -D; the others have
    the names of their options. A parameter's text is in TTCN-3 notation, where a charstring needs
    no quotes.
    `tamper` is the file of --tamper, or the function itself.
    Nothing is printed, unless `output` is given the lines that the command would print.

    A test case that does not pass is a result. `Error` is raised for bad source, configuration or
    usage, when there is nothing to run, and inside a running asyncio loop.
    """
    began = time.perf_counter()
    warnings: list[diagnostics.Diagnostic] = []
    finished: list[TestcaseFinished] = []
    with _as_guest():
        require_no_event_loop()
        _require_flags(simulate=simulate, loopback=loopback, strict=strict, titan=titan)
        _require("seed", seed, int | None, "an int")
        _require("timeout", timeout, int | float | None, "a number of seconds")
        _require("sut", sut, str | None, 'a str, "MODULE.FUNCTION" or "none"')
        _require("config", config, str | os.PathLike | None, "a path")
        if not callable(tamper):
            _require("tamper", tamper, str | os.PathLike | None, "a path or a function")
        _require_text_stream(output)
        patterns, overrides = _patterns(select), _overrides(parameters)
        session, modules = loading.load(
            _given(paths),
            _paths("include", include),
            strict,
            warn=warnings.append,
            config=None if config is None else _path(config),
            titan=titan,
            defines=_defines(defines),
            simulate=simulate,
            loopback=loopback,
            seed=seed,
            timeout=timeout,
            sut=sut,
            data=tuple(_paths("data", () if data is None else data)),
            tamper=tamper if tamper is None or callable(tamper) else _path(tamper),
        )
        events, program, settings = session.events, session.program, session.settings
        results, mask = Results(events), Mask(program, settings.configuration)
        console = None if output is None else Console(events, program, output, 0, mask)
        events.on(TestcaseFinished, finished.append)
        plan = session.plan(modules, patterns) if session.prepare(overrides) else []
        for routine in plan:
            session.run(routine)
        if console and results.counts:
            console.summary(results, time.perf_counter() - began)
        if results.has_run_nothing:
            raise session.nothing_to_run(modules, patterns, has_skipped=bool(results.counts))
    return RunResult(
        passed=results.has_passed,
        verdict=cast(Verdict, results.verdict),
        testcases=tuple(_testcase(each, mask) for each in finished),
        errors=tuple(encodable(mask.text(each.text)) for each in results.control_errors),
        warnings=_public([*warnings, *settings.configuration.warnings]),
        seed=settings.seed,
    )


@contextmanager
def _as_guest() -> Iterator[None]:
    try:
        with embedded():
            yield
    except SourceError as error:
        raise Error(str(error), _public(error.diagnostics)) from None
    except UsageError as error:
        raise Error(diagnostics.printable(str(error))) from None


def _require(name: str, value: object, kind: type | UnionType, wanted: str) -> None:
    """To Python a bool is an int, but `timeout=True` is a mistake."""
    if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
        raise _refusal(name, value, wanted)


def _refusal(name: str, value: object, wanted: str) -> UsageError:
    return UsageError(f"{name} takes {wanted}, not {type(value).__name__}")


def _require_flags(**flags: object) -> None:
    """The text "false", from an environment variable, would count as true."""
    for name, value in flags.items():
        _require(name, value, bool, "True or False")


def _require_text_stream(output: Any) -> None:
    if output is None:
        return
    try:
        output.write("")
        output.flush()
    except (AttributeError, TypeError):
        raise _refusal("output", output, "a text stream, such as sys.stdout") from None
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot write to output: {error}") from None


def _one_or_several(name: str, given: Any, kind: type | UnionType, wanted: str) -> list[Any]:
    is_several = isinstance(given, Iterable) and not isinstance(given, str | bytes | os.PathLike)
    items = list(given) if is_several else [given]
    for each in items:
        _require(name, each, kind, wanted)
    return items


def _patterns(select: object) -> list[str]:
    return _one_or_several("select", select, str, "one str or several")


def _defines(given: object) -> list[str]:
    return _one_or_several("defines", given, str, "one str or several")


def _paths(name: str, given: object) -> list[str]:
    return list(map(_path, _one_or_several(name, given, str | os.PathLike, "one path or several")))


def _given(paths: tuple[_Path, ...]) -> list[str]:
    if not paths:
        raise UsageError("name at least one file or folder")
    return list(map(_path, paths))


def _path(path: object) -> str:
    text = os.fspath(path) if isinstance(path, os.PathLike) else path
    if not isinstance(text, str) or not text or "\0" in text:
        hint = "; give several as separate arguments" * isinstance(path, list | tuple | set)
        raise UsageError(f"{path!r} is not a path{hint}")
    return text


def _overrides(parameters: Mapping[str, object] | None) -> list[str]:
    _require("parameters", parameters, Mapping | None, "a mapping of names to values")
    for name in parameters or ():
        _require("parameters", name, str, "each name as a str")
    return [f"{name}={_notation(name, it)}" for name, it in (parameters or {}).items()]


def _notation(name: str, value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return str(int(value))
    if not isinstance(value, float):
        raise _refusal(name, value, "a bool, an int, a float or text in TTCN-3 notation")
    if math.isnan(value):
        return "not_a_number"
    if math.isinf(value):
        return "infinity" if value > 0 else "-infinity"
    digits = f"{Decimal(repr(float(value))):f}"
    return digits if "." in digits else f"{digits}.0"


def _testcase(event: TestcaseFinished, mask: Mask) -> TestcaseResult:
    arguments = tuple((name, encodable(mask.text(text))) for name, text in event.arguments)
    return TestcaseResult(
        name=title_of(event.name, arguments) if event.row else event.name,
        arguments=arguments,
        verdict=cast(Verdict, event.judgement.verdict),
        reason=encodable(mask.text(event.judgement.text)),
        seconds=event.seconds,
        findings=tuple(
            Finding(
                rule=violation.rule,
                clause=violation.clause,
                side="test" if violation.by_test else "peer",
                message=encodable(mask.text(violation.message)),
                text=encodable(mask.text(violation.text)),
            )
            for _, violation in event.violations
        ),
    )


def _public(found: Iterable[diagnostics.Diagnostic]) -> tuple[Diagnostic, ...]:
    return tuple(
        Diagnostic(
            path=each.place.path,
            line=each.place.line,
            column=each.place.column,
            severity=each.severity,
            message=each.message,
            _text=str(each),
        )
        for each in found
    )
