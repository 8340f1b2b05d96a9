"""What a table is made of: conditions, and rows that say what a header must be under them."""

from collections.abc import Callable, Container, Mapping
from typing import NamedTuple

from pyttcn.stdlib.ims.default_messages.message import Message


class Requirement(NamedTuple):
    text: str
    """It follows "HEADER must"."""
    is_met: Callable[[Message], object] | None = None
    """None for what TS 24.229 or an RFC demands anyway. The procedures or the SIP monitor check
    that, in a preamble too."""


class Row(NamedTuple):
    header: str
    condition: str
    """Over the table's conditions, or "" for always."""
    requirement: Requirement


class Table(NamedTuple):
    clause: str
    title: str
    applies: Callable[[Message], object]
    conditions: Mapping[str, str]
    """Each over the facts of a message, which include the PICS."""
    rows: tuple[Row, ...]

    def fault(self, message: Message, waived: Container[str]) -> str:
        """The first row that the message breaks, or ""."""
        true = {name for name, rule in self.conditions.items() if holds(rule, message.facts)}
        for header, condition, (text, is_met) in self.rows:
            if is_met and header not in waived and holds(condition, true) and not is_met(message):
                source = f"{self.clause}, condition {condition}" if condition else self.clause
                return f"{header} must {text} (TS 34.229-1 {source}), but {message.shown(header)}"
        return ""


def holds(condition: str, true: Container[str]) -> bool:
    """As in the annex, a comma stands for OR, and binds least."""
    return not condition or any(
        all(
            (term.removeprefix("NOT ") in true) != term.startswith("NOT ")
            for term in choice.split(" AND ")
        )
        for choice in condition.split(", ")
    )
