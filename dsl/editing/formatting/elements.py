"""A text as a list of its tokens and comments, each token with the grammar rule that read it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from pyttcn.dsl.grammar import loading
from pyttcn.dsl.parser.parsing import concrete_tree
from pyttcn.dsl.parser.tokens import Tokens

COMMENT = "COMMENT"
VERBATIM = "VERBATIM"
"""The kind of what stays exactly as it is, such as a preprocessor's directive."""
MACRO_CALL = "MACRO_CALL"
"""The kind of a macro that stands for definitions or statements. It is only indented."""
OPENING, CLOSING = frozenset("([{"), frozenset(")]}")
BLANKS = " \t"
"""Within a comment only these count: a no-break space may be a letter of another code page."""
TAB_WIDTHS = (8, 4)
"""What lines up with one of these was aligned by its author."""

Span = tuple[int, int]

_STATEMENTS = frozenset(
    "Module Definition Statement Alternative Case ComponentMember Attribute Selection".split()
)
_LISTS = frozenset(
    "Compound NamedStructure Structure NamedEnumeration Enumeration AllOfKind Attribute"
    " ObjectIdentifier".split()
)
"""The rules whose braces hold items with commas between them. Other braces hold statements."""


class Rule(NamedTuple):
    """One use of a rule of the grammar."""

    name: str
    start: int
    end: int
    parts: dict[str, Any]


_NO_RULE = Rule("", 0, 0, {})


@dataclass(slots=True, eq=False)
class Element:
    kind: str
    text: str
    start: int
    rule: Rule = _NO_RULE
    """The innermost rule that holds it."""
    outer_rule: Rule = _NO_RULE
    begins: Rule | None = None
    """The statement or definition whose first token this is."""
    begins_item: bool = False
    """Whether it is the first token of a statement, or of an item of a list."""
    bracket: "Bracket | None" = None
    """The innermost one that it stands in. A bracket's own tokens stand outside it."""
    opens: "Bracket | None" = None
    before: str = ""
    """The blanks before it on its line, as they were written."""
    line: int = 0
    rule_last_line: int = 0
    is_first: bool = False
    is_last: bool = False
    written_columns: tuple[int, ...] = ()
    """For each of `TAB_WIDTHS`."""
    gap: int = 0
    """The spaces before it, when formatted."""
    column: int = 0

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def is_token(self) -> bool:
        return self.kind not in (COMMENT, VERBATIM, MACRO_CALL)

    def was_aligned_with(self, other: "Element") -> bool:
        return any(a == b for a, b in zip(self.written_columns, other.written_columns, strict=True))

    def column_after(self, column: int) -> int:
        """Where it ends, if it starts in this column."""
        _, line_end, last_line = self.text.rpartition("\n")
        return len(last_line) + (0 if line_end else column)


@dataclass(slots=True, eq=False)
class Bracket:
    opening: Element
    holds_statements: bool
    first: Element | None = None
    """The first token inside, if it is on the line of the opening one."""
    closing: Element | None = None
    lines: list[Element] = field(default_factory=list)
    """The first token of each line that starts directly inside."""


class _RuleBuilder:
    def __getattr__(self, name: str) -> Any:
        setattr(self, name, build := partial(self._build, name))
        return build

    @staticmethod
    def _build(name: str, start: int, end: int, /, **parts: Any) -> Rule:
        return Rule(name, start, end, parts)


def scan(text: str, tokens: Tokens, verbatim: Sequence[Span] = ()) -> list[Element]:
    """The tokens are those of the text with blanks in the place of its verbatim spans."""
    comment = re.compile(loading.compiled()["COMMENT_PATTERN"])
    spans = [*zip(tokens.starts, tokens.ends, tokens.kinds, strict=True)]
    if verbatim:
        kept = ((a, b, MACRO_CALL if text[a].isalpha() else VERBATIM) for a, b in verbatim)
        spans = sorted([*spans[:-1], *kept]) + spans[-1:]
    elements, at = [], 0
    for start, end, kind in spans:
        for found in comment.finditer(text, at, start) if start - at > 1 else ():
            is_line_marker = found[0].startswith("#")
            elements.append(
                Element(
                    VERBATIM if is_line_marker else COMMENT, found[0].rstrip(BLANKS), found.start()
                )
            )
        elements.append(Element(kind, text[start:end], start))
        at = end
    elements.pop()
    _find_places(text, elements)
    return elements


def _find_places(text: str, elements: list[Element]) -> None:
    line, columns, previous = 0, [0 for _ in TAB_WIDTHS], None
    for each in elements:
        blanks = text[previous.end if previous else 0 : each.start]
        each.before = blanks.rpartition("\n")[2]
        each.line = line = line + blanks.count("\n")
        each.is_first, each.is_last = not previous or "\n" in blanks, True
        if previous:
            previous.is_last = each.is_first
        for index, width in enumerate(TAB_WIDTHS):
            column = 0 if each.is_first else columns[index]
            offset = column % width
            columns[index] = column + len((" " * offset + each.before).expandtabs(width)) - offset
        each.written_columns = tuple(columns)
        columns = [each.column_after(column) for column in columns]
        line, previous = line + each.text.count("\n"), each


def find_structure(elements: list[Element], tokens: Tokens) -> None:
    """Give each token its rule and its bracket. The tokens must parse."""
    code = [each for each in elements if each.is_token]
    _find_rules(code, concrete_tree(tokens, _RuleBuilder()))
    _find_brackets(elements)


def _children(rule: Rule) -> Iterator[Rule]:
    for part in rule.parts.values():
        for each in part if isinstance(part, list) else [part]:
            if isinstance(each, Rule):
                yield each


def _is_statement(rule: Rule, parent: Rule) -> bool:
    if parent.name == "PortType":
        return rule.name not in ("Name", "TypeName")
    return rule.name in _STATEMENTS or parent.name == "ModuleParameters"


def _find_rules(code: list[Element], root: Rule) -> None:
    last_lines = {each.end: each.line for each in code}
    entered, waiting = [_NO_RULE, root], sorted(_children(root), key=lambda e: -e.start)
    for each in code:
        while entered[-1].end <= each.start:
            entered.pop()
        while waiting and waiting[-1].start <= each.start:
            rule = waiting.pop()
            if not each.begins and _is_statement(rule, entered[-1]):
                each.begins = rule
            entered.append(rule)
            waiting += sorted(_children(rule), key=lambda e: -e.start)
        each.outer_rule, each.rule = entered[-2:]
        each.rule_last_line = last_lines[each.rule.end]


def _find_brackets(elements: list[Element]) -> None:
    bracket: Bracket | None = None
    previous, is_line_new = None, True
    for each in elements:
        is_line_new |= each.is_first
        if each.kind in CLOSING and bracket:
            bracket.closing, bracket = each, bracket.opening.bracket
        elif each.is_token and bracket and previous:
            if is_line_new:
                bracket.lines.append(each)
            elif previous is bracket.opening:
                bracket.first = each
            if not bracket.holds_statements:
                each.begins_item = previous is bracket.opening or previous.kind in (",", ";")
        each.bracket = bracket
        if each.begins:
            # `modulepar integer x`, with no braces, is one definition.
            each.begins_item = not previous or previous.kind != "modulepar"
        if each.kind in OPENING:
            holds_statements = each.kind == "{" and each.rule.name not in _LISTS
            each.opens = bracket = Bracket(each, holds_statements)
        if each.is_token:
            previous, is_line_new = each, False
