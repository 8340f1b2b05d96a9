"""Places the comments at the ends of lines, and moves a comment of several lines as a whole."""

from itertools import compress, pairwise

from pyttcn.dsl.editing.formatting.elements import BLANKS, COMMENT, TAB_WIDTHS, Element
from pyttcn.dsl.editing.formatting.tables import Cell, columns

_WIDEST_GAP = 2


def place_trailing(elements: list[Element]) -> None:
    """One or two spaces after the code, as written. Comments that were aligned stay so."""
    cells: list[Cell] = []
    for previous, each in pairwise(elements):
        if each.kind == COMMENT and each.is_last:
            above = cells[-1] if cells and cells[-1].element is previous else None
            goes_on = above and each.line == above.row + 1 and each.was_aligned_with(previous)
            if goes_on or not each.is_first:
                cells.append(Cell(each, each.line, COMMENT))
    for column in columns(cells):
        comments = [cell.element for cell in column]
        if trailing := [each for each in comments if not each.is_first]:
            written = min(len(each.before.expandtabs()) for each in trailing)
            gap = max(1, min(written, _WIDEST_GAP))
            start = max(each.column - each.gap for each in trailing) + gap
            for each in comments:
                each.gap, each.column = each.gap + start - each.column, start


def moved(comment: Element) -> str:
    """Its text, with the later lines moved as far as the first, and no blanks at their ends."""
    first, *rest = (line.rstrip(BLANKS) for line in comment.text.split("\n"))
    if not rest or set(comment.written_columns) == {comment.column}:
        return "\n".join([first, *rest])
    bare = [line.lstrip(BLANKS) for line in rest]
    if all(line.startswith("*") for line in bare if line):
        indents = [comment.column + 1 for _ in rest]
    else:
        # The narrower tab keeps a comment's own indentation nearer to that of the code.
        indents = [len(e.removesuffix(e.lstrip(BLANKS)).expandtabs(TAB_WIDTHS[-1])) for e in rest]
        least = min(compress(indents, bare))
        shift = max(comment.column - comment.written_columns[-1], -least)
        indents = [each + shift for each in indents]
    lines = (line and " " * indent + line for indent, line in zip(indents, bare, strict=True))
    return "\n".join([first, *lines])
