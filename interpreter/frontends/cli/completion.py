"""What the shell offers after Tab, beyond commands, options and paths. Nothing is compiled."""

import os
import re

import click

_TESTCASE = re.compile(r"^[ \t]*(?:(?:public|private|friend)\s+)?testcase\s+(\w+)", re.MULTILINE)


def example_names(_context: click.Context, _option: click.Parameter, typed: str) -> list[str]:
    from pyttcn.interpreter.frontends.cli import scaffold

    return [each for each in scaffold.example_names() if each.startswith(typed)]


def testcase_names(context: click.Context, _option: click.Parameter, typed: str) -> list[str]:
    from pyttcn.dsl.modules.workspace import Workspace

    # While an option lacks its value, click leaves the arguments before it unassigned.
    given = context.params.get("paths") or context.args
    paths = [each for each in map(os.path.expanduser, given) if os.path.exists(each)]
    files = Workspace(paths, follow_imports=False).given
    names = {name for file in files for name in _TESTCASE.findall(file.source.text)}
    return sorted(each for each in names if each.startswith(typed))


def decoder_names(_context: click.Context, _option: click.Parameter, typed: str) -> list[str]:
    from pyttcn.dsl.modules.libraries import entry_points

    return [each for each in entry_points("decoders") if each.startswith(typed)]
