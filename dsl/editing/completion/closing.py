"""Makes a text that ends at the cursor into one that parses, by closing what is open."""

from collections.abc import Iterator

from pyttcn.dsl.parser.parsing import parse
from pyttcn.dsl.parser.tokens import tokenize
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.dsl.text.source import Source

# What a declaration, an `expect no` or a `case` may still need after the word at the cursor.
_TAILS = ("", " x", " x := x", " := x", " during x", " {}", "() {}")
_AFTER_PARENTHESIS = {
    **dict.fromkeys(("if", "while", "case", "@catch"), " {}"),
    "select": " { case else {} }",
    "union": " { case else {} }",
}
_MOST_BROKEN_LINES = 4


def closed(head: str, word: str) -> d.Definition | None:
    """The last definition of `head + word + whatever is missing`, at the same offsets.

    Earlier lines with a syntax error of their own are left out.
    """
    for _ in range(_MOST_BROKEN_LINES + 1):
        closers = _closers(head)
        for tail in _TAILS:
            parsed = parse(Source("", head + word + tail + closers))
            if not parsed.diagnostics:
                return next(reversed(parsed.modules[-1].definitions), None)
            if _is_before(parsed.diagnostics[0], head):
                break
        recovered = (_without(head, each) for each in _suspects(parsed.diagnostics[0], head))
        better = next(
            (each for each in recovered if _gets_further(each, parsed.diagnostics[0])), None
        )
        if better is None:
            return None
        head = better
    return None


def _is_before(error: Diagnostic, head: str) -> bool:
    return error.place < Source("", head).place(len(head))


def _suspects(error: Diagnostic, head: str) -> Iterator[int]:
    """An unfinished line shows as an error in it, or in the next line that holds anything."""
    lines = head.split("\n")
    at = min(error.place.line, len(lines)) - 1
    if at < len(lines) - 1:
        yield at
    yield from [each for each in range(at) if lines[each].strip()][-1:]


def _without(head: str, index: int) -> str:
    lines = head.split("\n")
    line = lines[index]
    # A block that the line opens or closes still counts.
    opened = line.count("{") - line.count("}")
    lines[index] = ("{" * opened + "}" * -opened).ljust(len(line))
    return "\n".join(lines)


def _gets_further(head: str, error: Diagnostic) -> bool:
    errors = parse(Source("", head)).diagnostics
    return not errors or errors[0].place > error.place or "end of the file" in errors[0].message


def _closers(head: str) -> str:
    opened: list[str] = []
    previous = ""
    for kind in tokenize(head).kinds[:-1]:
        if kind == "(" and previous == "for":
            opened.append("; x; x) {}")
        elif kind == "(":
            opened.append(")" + _AFTER_PARENTHESIS.get(previous, ""))
        elif kind == "{":
            opened.append("} while (x)" if previous == "do" else "}")
        elif kind == "[":
            is_guard = previous in ("{", "}", ";") and opened[-1:] == ["}"]
            opened.append("] x" if is_guard else "]")
        elif kind in (")", "}", "]") and opened:
            opened.pop()
        elif kind == ";" and opened:
            opened[-1] = opened[-1].removeprefix("; x")
        previous = kind
    return "".join(reversed(opened))
