"""Makes a test case of the statements of `ttcn run -e`."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from pyttcn.dsl.modules.libraries import as_written, entry_points
from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.interpreter.errors import UsageError

PATH = "command.line"
TESTCASE = "command.tc"

_IMPORT = re.compile(r"\s*import\s+from\s+\w+\s+all\b\s*;?")
_COMPONENT = re.compile(r"^\s*(?:public\s+)?type\s+component\s+(\w+)", re.MULTILINE)
_MOST_OWN = 8
_Built = TypeVar("_Built")


def on_fitting_component(
    statements: Sequence[str], given: Workspace, build: Callable[[str], _Built]
) -> _Built:
    """Builds the script on the first component that has all that the statements use."""
    refusals = []
    for text in _scripts(statements, given):
        try:
            return build(text)
        except SourceError as error:
            refusals.append(error)
    if not refusals:
        raise UsageError("-e needs a component to run on, and no installed library offers one")
    raise min(refusals, key=lambda each: len(each.diagnostics))


def _scripts(statements: Sequence[str], given: Workspace) -> Iterator[str]:
    body, imports = ";\n".join(each.strip().removesuffix(";") for each in statements), []
    while found := _IMPORT.match(body):
        imports.append(found[0].strip().removesuffix(";"))
        body = body[found.end() :].lstrip(" ")
    if not body.strip("; \n"):
        raise UsageError("-e needs a statement to run")
    modules = [as_written(name) for file in given.given for name in file.modules]
    own = [name for file in given.given for name in _COMPONENT.findall(file.source.text)]
    offered = [each.partition(":") for _, each in sorted(entry_points("components").items())]
    for module, _, component in [*offered, *(("", "", name) for name in own[:_MOST_OWN])]:
        modules += filter(None, [module])
        lines = dict.fromkeys([*imports, *(f"import from {each} all" for each in modules)])
        # The imports come last, so that the statements keep their line numbers.
        yield "\n".join([f"testcase tc() runs on {component} {{ {body}", "}", *lines])
