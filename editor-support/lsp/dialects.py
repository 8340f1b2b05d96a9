"""The dialect of a file, by the nearest ttcn.cfg in its folder or above it."""

import os
import re
from pathlib import Path

from pyttcn.dsl.dialect import Dialect
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.reading import read_text

_LANDMARK = re.compile(
    r'(?://|#)[^\n]*|/\*.*?\*/|"(?P<string>(?:[^"\\]|\\.)*)"|\[\s*(?P<section>[A-Z_]+)\s*\]'
    r'|\b(?P<setting>titan|implicit_omit)\s*:?=\s*"?(?P<truth>\w+)"?',
    re.DOTALL,
)


def dialect_of(path: str, given: Dialect) -> Dialect:
    """`given` is that of the command line."""
    nearest = (each / "ttcn.cfg" for each in Path(path).parents)
    found = next(filter(os.path.isfile, nearest), None)
    settings = _settings(os.path.realpath(found)) if found else {}
    return given._replace(
        titan=given.titan or settings.get("titan", False),
        implicit_omit=settings.get("implicit_omit", False),
    )


def _settings(first: str) -> dict[str, bool]:
    """By a quick scan, since the reader of configurations belongs to the interpreter."""
    settings, paths = {}, [first]
    for path in paths:
        try:
            text, section = read_text(path), ""
        except SourceError:
            continue
        for found in _LANDMARK.finditer(text):
            section = found["section"] or section
            if found["setting"] and section == "PYTTCN":
                settings[found["setting"]] = found["truth"].lower() == "true"
            elif found["string"] and section.endswith("INCLUDE"):
                included = os.path.join(os.path.dirname(path), found["string"])
                if os.path.isfile(included) and os.path.realpath(included) not in paths:
                    paths.append(os.path.realpath(included))
    return settings
