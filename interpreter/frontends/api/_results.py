"""What `run` and `check` return and raise."""

from dataclasses import dataclass, field
from typing import Literal

Verdict = Literal["none", "pass", "inconc", "fail", "error"]


@dataclass(frozen=True, kw_only=True)
class Diagnostic:
    """An error or a warning about a place in a file. `str` gives it as the command prints it."""

    path: str
    line: int
    column: int
    """Lines and columns count from 1."""
    severity: Literal["error", "warning"]
    message: str
    _text: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._text


class Error(Exception):
    """Bad source, configuration or usage, or nothing to run: the command's exit status 2."""

    def __init__(self, message: str, diagnostics: tuple[Diagnostic, ...] = ()) -> None:
        super().__init__(message)
        self.diagnostics = diagnostics
        """Empty unless the fault lies in a file."""


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A rule of a protocol that a message broke, as the SIP monitor reports it."""

    rule: str
    """Its id, such as "via-transport"."""
    clause: str
    side: Literal["test", "peer"]
    """Who broke it."""
    message: str
    """Such as "200 to INVITE"."""
    text: str
    """What is wrong, with passwords and keys masked."""


@dataclass(frozen=True, kw_only=True)
class TestcaseResult:
    """One execution of a test case. It is true if it passed."""

    __test__ = False  # For pytest, which goes by the name.

    name: str
    """`Module.name`, and for a row of a table its arguments: `Module.name("112", 200)`."""
    verdict: Verdict | Literal["skipped"]
    reason: str
    """With passwords and keys masked."""
    seconds: float
    """On the wall clock."""
    findings: tuple[Finding, ...] = ()
    arguments: tuple[tuple[str, str], ...] = ()
    """Each parameter's name, with what a row or a control part gave it, in TTCN-3 notation."""

    def __bool__(self) -> bool:
        return self.verdict == "pass"


@dataclass(frozen=True, kw_only=True)
class RunResult:
    """What a run found. It is true if it passed."""

    passed: bool
    """Whether every test case that ran has the verdict pass, with no error outside them."""
    verdict: Verdict
    """The worst. Since TTCN-3 ranks none below pass, ask `passed` whether all is well."""
    testcases: tuple[TestcaseResult, ...]
    """In the order of execution."""
    errors: tuple[str, ...]
    """Those outside the test cases: in a control part, or in a module's constants."""
    warnings: tuple[Diagnostic, ...]
    seed: int
    """Give it to `run` to repeat a simulated run."""

    def __bool__(self) -> bool:
        return self.passed


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    """What a check found. It is true if it passed."""

    errors: tuple[Diagnostic, ...]
    warnings: tuple[Diagnostic, ...]

    @property
    def passed(self) -> bool:
        return not self.errors

    def __bool__(self) -> bool:
        return self.passed
