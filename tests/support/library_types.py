"""The run-time types of a library module, for tests that call a codec from Python."""

from functools import cache

from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.interpreter.compiler.build import build
from pyttcn.interpreter.runtime.program import Program


@cache
def _program(module):
    return Program(build(Workspace(["user"], texts={"user": f"import from {module} all"})), [])


class LibraryTypes:
    def __init__(self, module):
        self._module = module

    def __getitem__(self, name):
        return _program(self._module).type(f"{self._module}.{name}")
