"""What to type first, when a line lacks only an import or a component."""

import re
from collections.abc import Sequence

from pyttcn.dsl.checker.cures import library_names
from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.interpreter.errors import UsageError

_NEEDS_COMPONENT = re.compile(r"\bruns on (\w+)")


class MissingImportError(UsageError):
    def __init__(self, message: str, module: str) -> None:
        self.statement = library_names.statement(module)
        super().__init__(f"{message}; add '{self.statement}'")


def imports_for(errors: Sequence[Diagnostic]) -> list[str]:
    """Of several modules that have a name, the likeliest."""
    edits = (each.fixes[0].edits for each in errors if each.fixes)
    added = (only.text.strip() for only, *others in edits if not others)
    return list(dict.fromkeys(each for each in added if each.startswith("import from ")))


def component_for(errors: Sequence[Diagnostic]) -> list[str]:
    found = _NEEDS_COMPONENT.search(errors[0].message)
    return [f":use {found[1]}"] if found else []
