"""The column in which each line starts.

What a bracket holds is one step further in than the line or statement that opens it. If its first
item follows the bracket at once, the others stand under that one where there is room.
"""

from dataclasses import dataclass, field
from itertools import pairwise

from pyttcn.dsl.editing.formatting.comments import moved
from pyttcn.dsl.editing.formatting.elements import (
    CLOSING,
    COMMENT,
    VERBATIM,
    Bracket,
    Element,
    Rule,
)

STEP = 2
LINE_LENGTH = 100

_HEADINGS = ("Arm", "While", "For", "Select", "Case", "Routine")
_VALUES = ("Compound", "ObjectIdentifier")
_VISIBILITY = ("private", "public", "friend")


@dataclass(slots=True)
class _Level:
    """The inside of a bracket, or the file."""

    bracket: Bracket | None
    items: int
    """The column of a line that starts with an item."""
    closing: int
    line: int
    """The indentation of the present line, not counting brackets that have been closed on it."""
    item: int = 0
    """The same, of the line on which the present item began."""
    statement: Rule | None = None
    is_aligned: bool = False
    anchors: list[Element] = field(default_factory=list)
    """The tokens of the present item under which its author may go on."""
    is_assignment: bool = False
    item_leads_line: bool = False
    heading: int | None = None
    """In the heading of a statement with a body, the indentation of that statement."""


def indent(elements: list[Element]) -> None:
    """Set each element's column. Comments of several lines are moved as a whole."""
    needs = _room_needed(elements)
    levels = [_Level(None, 0, 0, 0)]
    previous: Element | None = None
    column = 0
    for each, token in zip(elements, _next_tokens(elements), strict=True):
        level = levels[-1]
        if each.is_first:
            each.gap = column = _start(each, token, previous, level)
        else:
            column += each.gap
        each.column = column
        is_trailing = each.is_last and not each.is_first
        column = each.column_after(column)
        if each.kind == COMMENT and "\n" in each.text and not is_trailing:
            column = len(moved(each).rpartition("\n")[2])
        if not each.is_token:
            continue
        if each.kind in CLOSING:
            levels.pop()
        else:
            _note(each, previous, level)
        if each.opens:
            levels.append(_enter(each.opens, level, needs.get(each.opens, 0)))
        previous = each


def _next_tokens(elements: list[Element]) -> list[Element | None]:
    """For each element, itself if it is a token, or else the token that follows."""
    token = None
    return [(token := each if each.is_token else token) for each in reversed(elements)][::-1]


def _start(each: Element, token: Element | None, previous: Element | None, level: _Level) -> int:
    if each.kind == VERBATIM:
        return 0
    if token is None or previous is None:
        return level.items
    leads_token = token.line == each.line
    if token.kind in CLOSING:
        return level.closing if leads_token else level.items
    is_new = token.begins_item or previous.kind == ";" or previous.opens
    column = level.items if is_new else _continuation(token, previous, level)
    if leads_token and token.kind not in ("modifies", ":="):
        level.line = column
    return column


def _continuation(token: Element, previous: Element, level: _Level) -> int:
    """Of a line that goes on with a statement or an item."""
    if _is_level_with_item(token, previous):
        return level.item
    for anchor in reversed(level.anchors):
        if token.is_first and token.was_aligned_with(anchor):
            return anchor.column
    if level.bracket and not level.bracket.holds_statements:
        is_further_in = level.is_assignment and (level.is_aligned or level.item_leads_line)
        return level.items + (STEP if is_further_in and token.kind != "," else 0)
    # Twice as far in, it cannot be taken for the first line of the body.
    is_heading = level.statement and level.statement.name == "Alternative"
    return level.item + (2 * STEP if is_heading else STEP)


def _is_level_with_item(token: Element, previous: Element) -> bool:
    if token.opens and (_is_body(token.opens) or (token.opens.lines and not token.opens.first)):
        return True
    if token.rule.name == "Clause":
        return bool(token.outer_rule.parts.get("body"))
    if token.kind == "with" and token.rule_last_line > token.line:
        return True
    if token.kind in ("while", "catch", "with"):
        return previous.kind == "}"
    return token.kind in ("else", "@catch", "if") or previous.kind in _VISIBILITY


def _is_body(bracket: Bracket) -> bool:
    return bracket.opening.kind == "{" and bracket.opening.rule.name not in _VALUES


def _note(token: Element, previous: Element | None, level: _Level) -> None:
    if token.begins_item:
        level.item, level.statement = level.line, token.begins
        level.anchors = [] if token.is_first or token.begins else [token]
        level.is_assignment, level.item_leads_line = False, token.is_first
    elif previous and not token.is_first and _is_anchor(token, previous):
        level.anchors[:-3] = []
        level.anchors.append(token)
    level.is_assignment |= token.kind == ":="


def _is_anchor(token: Element, previous: Element) -> bool:
    if (
        previous.kind in (":=", "return", "pattern", "and", "or")
        or previous.rule.name == "PortList"
    ):
        return previous.kind != ","
    return token.outer_rule.name == "Declarator" and previous.kind != ","


def _enter(bracket: Bracket, outer: _Level, needs: int) -> _Level:
    opening, first = bracket.opening, bracket.first
    base = outer.item if _is_body(bracket) else outer.line
    heading = _heading(bracket, outer)
    level = _Level(bracket, base + STEP, base, base, base, heading=heading)
    if not bracket.lines:
        return level
    if heading == base and not (bracket.closing and bracket.closing.is_first):
        # Otherwise its lines would run into those of the body.
        level.items += STEP
    # A comment before the first item leaves nothing to align with.
    if first and first.start - len(first.before) == opening.end:
        column = opening.column + 1 + first.gap
        has_room = not _is_body(bracket) and column + needs <= LINE_LENGTH
        if column <= level.items or has_room or _was_aligned(first, bracket.lines[0]):
            level.items, level.is_aligned = column, True
            level.closing = opening.column if opening.kind == "{" else base
    level.line = level.item = level.items
    return level


def _was_aligned(first: Element, below: Element) -> bool:
    if below.begins_item and below.is_first:
        return below.was_aligned_with(first)
    return below.written_columns[-1] >= first.written_columns[-1]


def _heading(bracket: Bracket, outer: _Level) -> int | None:
    rule = bracket.opening.rule
    if _is_body(bracket):
        return None
    if outer.statement and outer.statement.name == "Alternative":
        rule = outer.statement
    elif rule.name == "TemplateDefinition":
        is_value_below = bracket.closing and bracket.closing.line < bracket.opening.rule_last_line
        return outer.item if is_value_below else None
    elif rule.name not in _HEADINGS:
        return outer.heading
    return outer.item if rule.parts.get("body", True) else None


def _room_needed(elements: list[Element]) -> dict[Bracket, int]:
    """The width of the lines that start in each bracket, with a step for each inner bracket."""
    needs: dict[Bracket, int] = {}
    bracket, width = None, 0
    for previous, each in pairwise(elements):
        if each.is_first:
            bracket, width = each.bracket, STEP if previous.kind == ":=" else 0
        else:
            width += each.gap if each.is_token else STEP
        width += len(each.text.partition("\n")[0].rstrip())
        if bracket:
            needs[bracket] = max(needs.get(bracket, 0), width)
        if "\n" in each.text:
            bracket = None
    for each in reversed(elements):
        if each.opens in needs and each.opens and each.bracket:
            needs[each.bracket] = max(needs.get(each.bracket, 0), needs[each.opens] + STEP)
    return needs
