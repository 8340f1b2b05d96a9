"""Evaluates the integer expression of `#if` and `#elif` (ISO C clause 6.10.1)."""

import operator
import re
from collections.abc import Callable

from pyttcn.dsl.preprocessor.macros import Macros
from pyttcn.dsl.preprocessor.tokens import Token, without_blanks


def _divide(left: int, right: int) -> int:
    quotient = abs(left) // abs(right)
    return quotient if (left < 0) == (right < 0) else -quotient


# From the loosest binding to the tightest.
_LEVELS: tuple[dict[str, Callable[[int, int], int]], ...] = (
    {"||": lambda left, right: bool(left or right)},
    {"&&": lambda left, right: bool(left and right)},
    {"|": operator.or_},
    {"^": operator.xor},
    {"&": operator.and_},
    {"==": operator.eq, "!=": operator.ne},
    {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge},
    {"<<": lambda left, right: left << min(right, 64), ">>": operator.rshift},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": _divide, "%": lambda left, right: left - _divide(left, right) * right},
)
_BINDING = {symbol: level for level, symbols in enumerate(_LEVELS) for symbol in symbols}
_UNARY: dict[str, Callable[[int], int]] = {
    "!": operator.not_,
    "~": lambda value: -value - 1,
    "-": operator.neg,
    "+": operator.pos,
}
_WIDEST = 128
_NUMBER = re.compile(
    r"(?:(0x[0-9a-f]{1,32})|(0[0-7]{0,42})|([1-9][0-9]{0,30}))[ul]*", re.IGNORECASE
)


def holds(directive: Token, tokens: list[Token], macros: Macros) -> bool:
    tokens = without_blanks(macros.expand(_with_defined_answered(without_blanks(tokens), macros)))
    condition = _Condition(directive, tokens)
    try:
        value = condition.conditional(live=True)
    except RecursionError:
        raise directive.error("the condition is nested too deeply") from None
    if condition.pending:
        extra = condition.pending[-1]
        raise extra.error(f"expected an operator of C, such as && or ==, found '{extra.text}'")
    return bool(value)


def _with_defined_answered(tokens: list[Token], macros: Macros) -> list[Token]:
    done: list[Token] = []
    pending = tokens[::-1]
    while pending:
        token = pending.pop()
        if token.text == "defined":
            if [each.text for each in pending[-3::2]] == [")", "("]:
                pending[-3:] = [pending[-2]]
            if not pending or pending[-1].kind != "name":
                raise token.error("'defined' needs a name, as in defined(DEBUG)")
            token = token._replace(kind="number", text=str(int(pending.pop().text in macros)))
        done.append(token)
    return done


class _Condition:
    """An operand that is not `live` is read, but cannot fail: `0 && 1 / 0` is false."""

    def __init__(self, directive: Token, tokens: list[Token]) -> None:
        self.directive = directive
        self.pending = tokens[::-1]

    def take(self, text: str) -> bool:
        return bool(self.pending and self.pending[-1].text == text and self.pending.pop())

    def expect(self, text: str) -> None:
        if not self.take(text):
            place = self.pending[-1] if self.pending else self.directive
            raise place.error(f"the condition lacks a '{text}'")

    def conditional(self, live: bool) -> int:
        value = self.binary(0, live)
        if not self.take("?"):
            return value
        then = self.conditional(live and bool(value))
        self.expect(":")
        otherwise = self.conditional(live and not value)
        return then if value else otherwise

    def binary(self, loosest: int, live: bool) -> int:
        left = self.operand(live)
        while self.pending and (level := _BINDING.get(self.pending[-1].text, -1)) >= loosest:
            symbol = self.pending.pop()
            decided = symbol.text == ("||" if left else "&&")
            right = self.binary(level + 1, live and not decided)
            try:
                left = _LEVELS[level][symbol.text](left, right) if live else 0
            except (ZeroDivisionError, ValueError):
                raise symbol.error(f"'{symbol.text}' cannot have {right} on its right") from None
            if left.bit_length() > _WIDEST:
                raise symbol.error(f"this number is too large: the limit is {_WIDEST} bits")
        return left

    def operand(self, live: bool) -> int:
        if not self.pending:
            raise self.directive.error("the condition lacks a value at its end")
        token = self.pending.pop()
        if token.text in _UNARY:
            return _UNARY[token.text](self.operand(live))
        if token.text == "(":
            value = self.conditional(live)
            self.expect(")")
            return value
        if token.kind == "name":  # Not a macro, so it counts as 0.
            return 0
        if number := _NUMBER.fullmatch(token.text):
            hexadecimal, octal, decimal = number.groups()
            return int(decimal) if decimal else int(octal, 8) if octal else int(hexadecimal, 16)
        raise token.error(f"expected an integer or a macro, found '{token.text}'")
