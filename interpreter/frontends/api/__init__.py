"""Run and check TTCN-3 from Python: `run` and `check`, their results, and `Error`.

These names are public, as are `pyttcn.interpreter.plugin` and `pyttcn.interpreter.testing`.
Everything else is private.
"""

# This folder is installed as `pyttcn` itself, so every command imports this file: keep it light.

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "CheckResult",
    "Diagnostic",
    "Error",
    "Finding",
    "RunResult",
    "TestcaseResult",
    "check",
    "run",
]

# pytest marks a plug-in's packages for rewriting, and without this word warns if it comes too late.
__doc__ = f"{__doc__}\n(PYTEST_DONT_REWRITE)"

if TYPE_CHECKING:
    from pyttcn._calls import check, run
    from pyttcn._results import CheckResult, Diagnostic, Error, Finding, RunResult, TestcaseResult
else:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'pyttcn' has no attribute {name!r}")
        return getattr(
            import_module("pyttcn._calls" if name.islower() else "pyttcn._results"), name
        )

    def __dir__():
        return __all__
