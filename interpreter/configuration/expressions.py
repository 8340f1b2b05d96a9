"""Hands a name or value to the TTCN-3 parser, and points its mistakes back at the file."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from pyttcn.dsl.parser.parsing import parse_expression
from pyttcn.dsl.preprocessor.output import PreprocessedSource
from pyttcn.dsl.preprocessor.tokens import Token as Piece
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.limits import TOO_DEEP
from pyttcn.dsl.text.source import Source
from pyttcn.interpreter.configuration.tokens import Token
from pyttcn.interpreter.errors import RunError


class NodeError(Exception):
    """A mistake in this part of a name or a value."""

    def __init__(self, node: s.Node, message: str) -> None:
        super().__init__(message)
        self.node = node


class Parsed(NamedTuple):
    source: Source
    node: s.Node


def parsed(tokens: list[Token]) -> Parsed:
    pieces = []
    end = tokens[0].start
    for token in tokens:
        if token.start != end:
            pieces.append(Piece("space", " ", token.source, end))
        text = ":=" if token.text == "=" else token.text  # Titan takes either.
        pieces.append(Piece("symbol", text, token.source, token.start))
        end = token.end
    source = PreprocessedSource(tokens[0].source, pieces, (), ())
    try:
        return Parsed(source, parse_expression(source))
    except SourceError as error:
        reworded = (
            each._replace(message=each.message.replace("end of the file", "end of the value"))
            for each in error.diagnostics
        )
        raise SourceError(*reworded) from None


@contextmanager
def located(expression: Parsed, prefix: str = "") -> Iterator[None]:
    """Turn a mistake in the expression into a diagnostic."""
    try:
        yield
    except (NodeError, RunError, RecursionError) as error:
        node = error.node if isinstance(error, NodeError) else expression.node
        reason = f"this is {TOO_DEEP}" if isinstance(error, RecursionError) else error
        diagnostic = Diagnostic.at(expression.source, node.start, node.end, f"{prefix}{reason}")
        raise SourceError(diagnostic) from None
