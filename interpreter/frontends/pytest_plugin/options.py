"""The pytest plug-in. Every pytest run imports this file, and the rest only if it asks to."""

from typing import Any

import pytest

_OPTIONS: dict[str, dict[str, Any]] = {
    "config": {
        "metavar": "FILE.cfg",
        "help": "The configuration; by default, a folder's ttcn.cfg.",
    },
    "param": {"metavar": "NAME=VALUE", "action": "append", "help": "Set a module parameter."},
    "data": {"metavar": "FILE.csv", "action": "append", "help": "Run a test case once a row."},
    "simulate": {"action": "store_true", "help": "Use a virtual clock and an in-memory network."},
    "loopback": {"action": "store_true", "help": "Let system ports echo what is sent."},
    "seed": {"metavar": "N", "type": int, "help": "Repeat the run that had this seed."},
    "timeout": {
        "metavar": "SECONDS",
        "type": float,
        "help": "End a test case, or a control part between two, that takes longer.",
    },
    "sut": {"metavar": "MODULE.FUNCTION|none", "help": "Run a stand-in beside each test case."},
    "tamper": {"metavar": "FILE.py", "help": "Change what is sent on the simulated network."},
    "include": {"metavar": "DIR", "action": "append", "help": "Look for imports here too."},
    "strict": {"action": "store_true", "help": "Accept only standard TTCN-3."},
    "titan": {"action": "store_true", "help": "Where Titan differs from the standard, follow it."},
    "define": {"metavar": "NAME[=VALUE]", "action": "append", "help": "Define a macro, as -D."},
    "verbose": {"action": "store_true", "help": "Put each message into the captured output."},
    "ports": {
        "choices": ("private", "true"),
        "help": "Whether fixed loopback ports are private to the process. By default they are in a"
        " worker of pytest-xdist that runs a stand-in.",
    },
}


def pytest_addoption(parser: pytest.Parser) -> None:
    purpose = "Collect the test cases of TTCN-3 files."
    parser.addini("ttcn", purpose, type="bool", default=False)
    group = parser.getgroup("ttcn", "TTCN-3 (pyttcn)")
    group.addoption("--ttcn", action="store_true", help=purpose)
    for name, details in _OPTIONS.items():
        group.addoption(f"--ttcn-{name}", default=None, **details)


def _is_wanted(config: pytest.Config) -> bool:
    return bool(config.getoption("ttcn") or config.getini("ttcn"))


def pytest_configure(config: pytest.Config) -> None:
    if not _is_wanted(config):
        return
    if int(pytest.__version__.partition(".")[0]) < 8:
        raise pytest.UsageError("--ttcn needs pytest 8 or later")
    from pyttcn.interpreter.frontends.pytest_plugin.hooks import Hooks

    config.addinivalue_line("markers", "ttcn: a TTCN-3 test case or control part")
    config.pluginmanager.register(Hooks(config), "ttcn-hooks")


def pytest_terminal_summary(terminalreporter: Any, config: pytest.Config) -> None:
    given = [each for each in _OPTIONS if config.getoption(f"ttcn_{each}") is not None]
    if given and not _is_wanted(config):
        terminalreporter.write_line(f"ttcn: note: --ttcn-{given[0]} does nothing without --ttcn")
