"""Reads a pattern whose references have been replaced (table B.1)."""

import re
import sys
from typing import NamedTuple, TypeAlias


class PatternError(ValueError):
    """A pattern is malformed."""


Ranges: TypeAlias = tuple[tuple[int, int], ...]


class Characters(NamedTuple):
    """One character out of these ranges of code points, or outside them."""

    ranges: Ranges
    negated: bool = False


class Boundary(NamedTuple):
    """The place between a word and white space."""


class Group(NamedTuple):
    alternatives: "list[list[Part]]"


class Repetition(NamedTuple):
    part: "Part"
    least: int
    most: int | None


class Search(NamedTuple):
    """Everything up to and with the first occurrence of these parts, which have a fixed width."""

    parts: "list[Part]"


Part: TypeAlias = Characters | Boundary | Group | Repetition | Search

ANY_CHARACTER = Characters((), negated=True)
ANY_STRING = Repetition(ANY_CHARACTER, 0, None)

_DEEPEST = 60
_LONGEST = 100_000
_MOST_WIDE_RANGES = 200
"""`re` takes milliseconds to compile a range of thousands of characters."""
_LARGEST_COUNT = 2**31 - 1
_CLASSES: dict[str, Ranges] = {
    "d": ((48, 57),),
    "w": ((48, 57), (65, 90), (97, 122)),
    "t": ((9, 9),),
    "n": ((10, 13),),
    "r": ((13, 13),),
    "s": ((9, 13), (32, 32)),
}
# "#" Num | "#(" Number ")" | "#(" [Number] "," [Number] ")" | "#()"
_COUNT = re.compile(r"#(?:(\d)|\(\s*(\d*)\s*(?:(,)\s*(\d*)\s*)?\))", re.ASCII)
# "\q{" Group "," Plane "," Row "," Cell "}" | "\q{" UIDlike {"," UIDlike} "}"
_BRACES = re.compile(r"\s*\{([^}]*)\}")
_CELL = re.compile(r"0*([0-9]{1,3})")
_SHORT_IDENTIFIER = re.compile(r"[Uu]\+?([0-9A-Fa-f]{1,8})")


def parse(text: str) -> list[list[Part]]:
    """The alternatives of a pattern."""
    if len(text) > _LONGEST:
        raise PatternError(f"the pattern is too long: the limit is {_LONGEST:,} characters")
    reader = _Reader(text)
    alternatives = reader.alternatives(0)
    if reader.take(")"):
        raise PatternError(r"the pattern has a ')' with no '('; write \) for the character")
    return alternatives


class _Reader:
    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.wide_ranges = 0

    def peek(self) -> str:
        return self.text[self.position : self.position + 1]

    def next(self) -> str:
        character = self.peek()
        self.position += len(character)
        return character

    def take(self, expected: str) -> bool:
        if not self.text.startswith(expected, self.position):
            return False
        self.position += len(expected)
        return True

    def alternatives(self, depth: int) -> list[list[Part]]:
        found = [self.sequence(depth)]
        while self.take("|"):
            found.append(self.sequence(depth))
        return found

    def sequence(self, depth: int) -> list[Part]:
        parts: list[Part] = []
        nesting = depth
        while (character := self.peek()) not in ("", "|", ")"):
            nesting = nesting + 1 if character in "+#" else depth
            if nesting > _DEEPEST:
                raise PatternError(f"the pattern is nested too deeply: the limit is {_DEEPEST}")
            if character not in "+#":
                parts += self.atoms(depth)
            elif parts:
                parts[-1] = Repetition(parts[-1], *self.count())
            else:
                raise PatternError(
                    f"'{character}' in the pattern follows nothing that it could repeat; "
                    f"write \\{character} for the character"
                )
        return parts

    def atoms(self, depth: int) -> list[Part]:
        if self.take("?"):
            return [ANY_CHARACTER]
        if self.take("*"):
            return [ANY_STRING]
        if self.take("["):
            return [self.set()]
        if self.take("\\b"):
            return [Boundary()]
        if self.take("("):
            group = Group(self.alternatives(depth + 1))
            if not self.take(")"):
                raise PatternError(r"a '(' in the pattern has no ')'; write \( for the character")
            return [group]
        return [Characters(ranges) for ranges in self.characters()]

    def count(self) -> tuple[int, int | None]:
        """B.1.5.3"""
        if self.take("+"):
            return 1, None
        count = _COUNT.match(self.text, self.position)
        if not count:
            raise PatternError(
                "'#' in a pattern needs a count, as in #3, #(12), #(2,5) or #(2,); "
                r"write \# for the character"
            )
        self.position = count.end()
        digit, first, comma, second = count.groups()
        least = _number(digit or first)
        most = _number(second) if comma else least
        if least is not None and most is not None and least > most:
            raise PatternError(f"in {count[0]}, the lower bound is above the upper one")
        return least or 0, most

    def set(self, *, nested: bool = False) -> Characters:
        """B.1.5.1: a `]` that comes first and a `-` that comes first or last are members."""
        negated = not nested and self.take("^")
        first = self.position
        ranges: list[tuple[int, int]] = []
        while self.position == first or not self.take("]"):
            members = self.members(nested)
            if not self.text.startswith("-]", self.position) and self.take("-"):
                upper, *rest = self.members(nested)
                members[-1:] = _range(members[-1], upper), *rest
            ranges += (each for member in members for each in member)
        self.wide_ranges += sum(high - low > 1000 for low, high in ranges)
        if self.wide_ranges > _MOST_WIDE_RANGES:
            raise PatternError(
                "the pattern has too many ranges of over 1,000 characters:"
                f" the limit is {_MOST_WIDE_RANGES}"
            )
        return Characters(tuple(ranges), negated)

    def members(self, nested: bool) -> list[Ranges]:
        if not self.peek():
            raise PatternError(
                "a '[' in the pattern has no ']', or the set is empty; write \\[ for the character"
            )
        if self.take("\\b"):
            raise PatternError(r"\b is a place between characters, so it cannot be in a set")
        if nested and self.take("\\N"):
            raise PatternError(r"\N cannot stand inside \N")
        return self.characters()

    def characters(self) -> list[Ranges]:
        r"""One character or escape. Only `\q` can stand for several in a row."""
        character = self.next()
        if character == "\\":
            character = self.next()
            if not character:
                raise PatternError(r"the pattern ends with a backslash; write \\ for the character")
            if character in _CLASSES:
                return [_CLASSES[character]]
            if character == "q":
                return [((code, code),) for code in self.code_points()]
            if character == "N":
                return [self.inserted_set()]
        return [((ord(character), ord(character)),)]

    def inserted_set(self) -> Ranges:
        if self.take("{}"):
            return ()
        if self.take("{["):
            ranges = self.set(nested=True).ranges
            if self.take("}"):
                return ranges
        raise PatternError(
            r"\N needs a name in braces, as in \N{Digit}, and cannot come from a referenced string"
        )

    def code_points(self) -> list[int]:
        braces = _BRACES.match(self.text, self.position)
        items = [item.strip() for item in braces[1].split(",")] if braces else []
        cells = [int(cell[1]) for item in items if (cell := _CELL.fullmatch(item))]
        codes = [int(code[1], 16) for item in items if (code := _SHORT_IDENTIFIER.fullmatch(item))]
        if len(cells) == len(items) == 4 and max(cells) < 256:
            codes = [int.from_bytes(cells)]
        elif not braces or len(codes) != len(items):
            raise PatternError(
                r"\q needs four numbers up to 255, as in \q{0,0,1,113}, or a code, as in \q{U0171}"
            )
        assert braces
        if max(codes) > sys.maxunicode:
            raise PatternError(f"\\q{braces[0]} is beyond the last character, U+10FFFF")
        self.position = braces.end()
        return codes


def _number(digits: str) -> int | None:
    if not digits:
        return None
    if len(digits) > 20 or int(digits) > _LARGEST_COUNT:
        raise PatternError(f"a count in a pattern can be at most {_LARGEST_COUNT}")
    return int(digits)


def _range(lower: Ranges, upper: Ranges) -> Ranges:
    if not all(len(bound) == 1 and bound[0][0] == bound[0][1] for bound in (lower, upper)):
        raise PatternError(
            r"a range in a set needs one character on each side; write \- for the character"
        )
    low, high = lower[0][0], upper[0][0]
    if low > high:
        raise PatternError(f"the range {chr(low)}-{chr(high)} in the pattern runs backwards")
    return ((low, high),)
