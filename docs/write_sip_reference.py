"""Writes sip-reference.md from the comments of the SIP library. Run it after changing them."""

import re
import textwrap
from collections.abc import Iterator
from pathlib import Path

LIBRARY = Path(__file__).parents[1] / "stdlib"
REFERENCE = Path(__file__).parent / "reference/sip-reference.md"

_INTRODUCTION = """\
# SIP library reference

Everything that `import from SIP all` gives, except the message types. [sip.md](../how-to/sip.md)
shows it in use.
"""
# A comment, then a definition with the lines that continue it.
_ENTRY = re.compile(r"^((?:  //.*\n)*)(  [a-z].*\n(?:(?:   |  [}]|  runs on|  return).*\n)*)", re.M)
_PUBLIC = re.compile(r"  (external function|function|altstep|template|type|const|modulepar) ")
_OWN_FIELDS = re.compile(r"    // The rest is the library's own\.\n(?:    .*\n)*")


def exported(module: str) -> Iterator[tuple[str, str]]:
    """The name and text of each module behind an umbrella."""
    text = next(LIBRARY.glob(f"*/{module}.ttcn")).read_text()
    inner = re.findall(r'import from (\w+) all with \{ extension "transparent" \}', text)
    if not inner and not module.endswith("_Types"):
        yield module, text
    for name in inner:
        yield from exported(name)


def heading_of(definition: str) -> str:
    """A definition without its body; a type or a single value is shown whole."""
    if re.match(r"  (type|const|modulepar|external|template integer)", definition):
        return _OWN_FIELDS.sub("", definition).rstrip()
    depth = 0
    for index, character in enumerate(definition):
        depth += (character == "(") - (character == ")")
        if depth == 0 and definition.startswith(("{", ":="), index):
            return definition[:index].rstrip()
    raise ValueError(f"no body in {definition}")


def entries(text: str) -> Iterator[tuple[str, str]]:
    """Each public definition, with its comment."""
    for comment, definition in _ENTRY.findall(text):
        if _PUBLIC.match(definition):
            yield comment, textwrap.dedent(heading_of(definition)).replace(" @deterministic", "")


def reference() -> str:
    parts = [_INTRODUCTION]
    modules = sorted(exported("SIP"), key=lambda each: "SDP" in each[0] or "Text" in each[0])
    for name, text in modules:
        purpose = re.sub(r"(?m)^// ?", "", text[: text.index("module " + name)])
        shown = [textwrap.dedent(comment) + heading for comment, heading in entries(text)]
        parts.append(f"## {name}\n\n{purpose}\n```ttcn\n" + "\n\n".join(shown) + "\n```\n")
    return "\n".join(parts)


if __name__ == "__main__":
    REFERENCE.write_text(reference())
