"""The run-time types of tests/stdlib/json/instructions.ttcn."""

from functools import cache
from pathlib import Path

from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.interpreter.compiler.build import build
from pyttcn.interpreter.runtime.program import Program

MODULE = Path(__file__).parents[1] / "stdlib/json/instructions.ttcn"


@cache
def _program():
    return Program(build(Workspace([str(MODULE)])), [])


def json_type(name):
    return _program().type(name if "." in name else f"instructions.{name}")
