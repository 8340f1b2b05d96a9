"""Diagnostics for a terminal. Without its colours, the text is that of `str`."""

from pygments import highlight
from pygments.console import ansiformat
from pygments.formatters.terminal import TerminalFormatter

from pyttcn.dsl.highlighting.lexer import ConfigurationLexer, Ttcn3Lexer
from pyttcn.dsl.text.diagnostics import Diagnostic

_COLOURS = {"error": "*red*", "warning": "*yellow*"}


def coloured(diagnostic: Diagnostic) -> str:
    heading, *excerpt = str(diagnostic).split("\n")
    place, severity, message = heading.partition(f" {diagnostic.severity}:")
    colour = _COLOURS[diagnostic.severity]
    lines = [ansiformat("**", place) + ansiformat(colour, severity) + message]
    if excerpt:
        line, caret = excerpt
        lexer = ConfigurationLexer() if diagnostic.place.path.endswith(".cfg") else Ttcn3Lexer()
        lines.append(highlight(line, lexer, TerminalFormatter()).removesuffix("\n"))
        lines.append(ansiformat(colour, caret))
    return "\n".join(lines)
