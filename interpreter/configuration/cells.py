"""The value of a table's cell: the notation of `-p`, and what spreadsheets make of that."""

import re
from collections.abc import Sequence
from typing import Any

from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.source import Source
from pyttcn.interpreter.configuration.assignments import argument_tokens
from pyttcn.interpreter.configuration.expressions import located, parsed
from pyttcn.interpreter.configuration.model import Parameter
from pyttcn.interpreter.configuration.names import Names
from pyttcn.interpreter.configuration.notation import TEXTS, Notation, with_omissions
from pyttcn.interpreter.configuration.size_limits import ValueLimit
from pyttcn.interpreter.configuration.templates import TemplateNotation
from pyttcn.interpreter.configuration.tokens import Token
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.values.specific import restricted
from pyttcn.interpreter.values.subtypes import violation
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import UNBOUND
from pyttcn.interpreter.values.updates import patched

_TRUTHS = {
    **dict.fromkeys("true yes 1 wahr vrai verdadero verdadeiro vero waar".split(), "true"),
    **dict.fromkeys("false no 0 falsch faux falso onwaar".split(), "false"),
}
_FORMULA_ERROR = re.compile(r"#(N/A|NV|(REF|VALUE|WERT|BEZUG|NUM|NULL|DIV/0|SPILL)!|NAME\?)")
_SCIENTIFIC = re.compile(r"([-+]?\d)(?:[.,](\d+))?E\+(\d{2,3})")
_DATE_OR_RANGE = re.compile(r"\d+([-/]\d+)+")
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_NUMBER = re.compile(
    r"(?P<whole>\d+|[1-9]\d{0,2}(?P<group>[,. '\u2019\xa0\u202f])\d{3}(?:(?P=group)\d{3})*)?"
    r"(?:(?P<point>[.,])(?P<fraction>\d*))?(?:[eE](?P<exponent>[-+]?\d{1,3}))?",
    re.ASCII,
)
_ESCAPED_TEXT = re.compile(r"'[-+=@\d][^']*")
_BINARY_WITHOUT_QUOTE = re.compile(r"[0-9A-Fa-f?*]*'[BHO]")
_PLAIN_TEXT = re.compile(r"(?!char\b)[\w+#][ !#-~]*", re.ASCII)


class CellError(Exception):
    """Why a cell is no value of its type. It may quote the cell."""


class Cells:
    def __init__(self, parameters: Sequence[Parameter], modules: Sequence[str]) -> None:
        self._names = Names(parameters, modules)
        self._parsed: dict[tuple[str, Type, bool], Any] = {}

    def value(self, text: str, of: Type, restriction: str | None, separator: str) -> Any:
        """`restriction` is None for a value, and "" for a template that has none."""
        try:
            value = self._read(_restored(text, of, separator), of, restriction is not None)
            if reason := violation(value, of):
                raise CellError(reason)
            return restricted(value, restriction, of) if restriction else value
        except SourceError as error:
            raise CellError(error.diagnostics[0].message) from None
        except RunError as error:
            raise CellError(str(error)) from None

    def _read(self, text: str, of: Type, is_template: bool) -> Any:
        # Most cells are as simple as these, and a long table should not wait for the parser.
        if of.kind in TEXTS and not is_template and _PLAIN_TEXT.fullmatch(text):
            return text
        if of.kind == "integer" and re.fullmatch("[0-9]{1,18}", text):
            return int(text)
        if of.kind == "float" and re.fullmatch(r"[0-9]{1,18}\.[0-9]+", text):
            return float(text)
        if (key := (text, of, is_template)) not in self._parsed:
            self._parsed[key] = self._parse(*key)
        return self._parsed[key]

    def _parse(self, text: str, of: Type, is_template: bool) -> Any:
        whole = Token("argument", text, Source("cell", text), 0, len(text))
        expression = parsed(argument_tokens(whole, of, is_template, optional=False))
        names = self._names
        names.size_limit = ValueLimit()
        written = expression.source.text
        notation = TemplateNotation(names, written) if is_template else Notation(names)
        with located(expression):
            change = notation.change(expression.node, of)
            return with_omissions(patched(UNBOUND, change, of, is_template), of)


def _restored(text: str, of: Type, separator: str) -> str:
    """The notation that the cell had before a spreadsheet saved it."""
    if _FORMULA_ERROR.fullmatch(text):
        raise CellError("a formula has left its error here, and no value")
    if of.kind in (*TEXTS, "integer") and (found := _SCIENTIFIC.fullmatch(text)):
        digits, exponent = found[2] or "", int(found[3])
        if of.kind == "integer" and len(digits) >= exponent:  # No digit has been lost.
            return _number(f"{found[1]}{digits[:exponent]}.{digits[exponent:]}0000", of.kind, "")
        raise CellError(
            "a spreadsheet has rounded this number: format the column as text, and type it again"
        )
    if of.kind in ("integer", "float"):
        return _number(text.replace("\N{MINUS SIGN}", "-"), of.kind, separator)
    if of.kind in TEXTS:
        return text[1:] if _ESCAPED_TEXT.fullmatch(text) else text
    if of.kind == "boolean":
        return _TRUTHS.get(text.lower(), text)
    if of.kind == "verdicttype" and text.lower() in ("none", "pass", "inconc", "fail", "error"):
        return text.lower()
    if of.labels and text not in of.labels:
        alike = [each for each in of.labels if each.lower() == text.lower()]
        return alike[0] if len(alike) == 1 else text
    # A spreadsheet takes a leading apostrophe for its own mark of text.
    return (
        f"'{text}" if of.kind.endswith("string") and _BINARY_WITHOUT_QUOTE.fullmatch(text) else text
    )


def _number(text: str, kind: str, separator: str) -> str:
    if _DATE_OR_RANGE.fullmatch(text):
        raise CellError("this looks like a date or a range; a template takes (LOW .. HIGH)")
    sign, digits = ("-" * (text[0] == "-"), text[1:]) if text[0] in "+-" else ("", text)
    # Where semicolons separate the cells, a point is as likely to group thousands.
    if _AMBIGUOUS.fullmatch(digits) and (kind == "integer" or "," in digits or separator == ";"):
        raise CellError(
            "its separator may mark thousands or decimals: write no separator of thousands,"
            " and not exactly three decimals"
        )
    found = _NUMBER.fullmatch(digits)
    if not found or not (found["whole"] or found["fraction"]):
        return text
    if found["group"] and found["group"] == found["point"]:
        return text
    whole = re.sub(r"\D", "", found["whole"] or "").lstrip("0") or "0"
    fraction, exponent = found["fraction"] or "0", found["exponent"]
    if kind == "float":
        return f"{sign}{whole}.{fraction}" + (f"E{int(exponent)}" if exponent else "")
    if exponent or fraction.strip("0"):
        raise CellError("expected an integer, but found a float")
    return sign + whole
