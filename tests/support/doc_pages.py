"""The pages of the manual, cut into prose and fenced blocks."""

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = sorted(
    each.relative_to(ROOT).as_posix()
    for pattern in ("README.md", "CONTRIBUTING.md", "docs/**/*.md", "examples/*/README.md")
    for each in ROOT.glob(pattern)
)
FENCED = re.compile(r"^( *)(```+|~~~+)(.*)\n((?:.*\n)*?) *\2$", re.MULTILINE)


@dataclass(frozen=True)
class Block:
    page: str
    line: int
    language: str
    text: str
    before: str
    """All the prose above it."""

    def __str__(self):
        return f"{self.page}:{self.line}"


def text_of(page):
    return (ROOT / page).read_text("utf-8")


def prose_of(page):
    return FENCED.sub("", text_of(page))


def blocks_of(page):
    text = text_of(page)
    for found in FENCED.finditer(text):
        above = text[: found.start()]
        body = re.sub(rf"(?m)^{found[1]}", "", found[4])
        yield Block(page, above.count("\n") + 1, found[3].strip(), body, FENCED.sub("", above))


def block_with(page, words):
    (only,) = (each.text for each in blocks_of(page) if words in each.text)
    return only


def code_spans(prose):
    return [" ".join(each.split()) for each in re.findall(r"`([^`]+)`", prose)]
