"""The arguments of operations and predefined functions, which have no declared parameters."""

from typing import TypeVar

from pyttcn.dsl.checker.resolution.scope import Refusal, Span, counted
from pyttcn.dsl.syntax import nodes as s

_Given = TypeVar("_Given", bound=s.Node)


def exactly(at: Span, name: str, given: list[_Given], least: int, most: int = 0) -> list[_Given]:
    most = max(least, most)
    if not least <= len(given) <= most:
        takes = f"{least} to " * (least < most) + counted(most, "argument")
        raise Refusal(at, f"{name} takes {takes}, but is given {len(given)}")
    return given


def in_order(
    at: Span, name: str, written: list[s.Argument], parameters: list[str]
) -> list[s.Node | None]:
    """The arguments by position, with None for one that may be, and is, left out."""
    plain = [each.partition(":")[0].rstrip("?") for each in parameters]
    least = sum(not each.endswith("?") for each in parameters)
    exactly(at, name, written, least, len(parameters))
    given: list[s.Node | None] = [None] * len(parameters)
    for position, argument in enumerate(written):
        if argument.name and argument.name.text not in plain:
            raise Refusal(argument, f"the parameters of {name} are {', '.join(plain)}")
        index = plain.index(argument.name.text) if argument.name else position
        if given[index]:
            raise Refusal(argument, f"the parameter {plain[index]} is given twice")
        given[index] = None if isinstance(argument.value, s.NotUsed) else argument.value
    if None in given[:least]:
        raise Refusal(at, f"{name} needs an argument for {plain[given.index(None)]}")
    return given


def unnamed(name: str, written: list[s.Argument]) -> list[s.Node]:
    """For what has no parameter names."""
    for each in written:
        if each.name:
            raise Refusal(each, f"the arguments of {name} have no names")
    return [each.value for each in written]
