"""Loading as the commands do it: with warnings on standard error."""

import sys
from typing import Any

from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.interpreter.configuration import Configuration
from pyttcn.interpreter.frontends.cli.progress import checking
from pyttcn.interpreter.session import loading


def warn(warning: Diagnostic) -> None:
    print(warning, file=sys.stderr)


def load(*arguments: Any, **options: Any) -> loading.Loaded:
    with checking():
        return loading.load(*arguments, **options, warn=warn)


def tell_of(configuration: Configuration, verbose: bool) -> None:
    for warning in configuration.warnings:
        warn(warning)
    tell_of_sections(configuration, verbose)


def tell_of_sections(configuration: Configuration, verbose: bool) -> None:
    if verbose and configuration.left_aside:
        sections = ", ".join(f"[{each.strip('[]')}]" for each in configuration.left_aside)
        print(f"ttcn: note: left aside, as they mean nothing here: {sections}", file=sys.stderr)
