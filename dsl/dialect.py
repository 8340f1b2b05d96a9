"""How the user's files are read. The library's are always read in the same way."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from pyttcn.dsl.differences import Difference


class Dialect(NamedTuple):
    titan: bool = False
    """Whether Titan's side is taken in each of the `differences`."""
    implicit_omit: bool = False
    """Whether each module is read as if it had the attribute optional "implicit omit"."""
    defines: tuple[str, ...] = ()
    """The macros of each .ttcnpp file, as NAME or NAME=VALUE."""

    def follows(self, difference: "Difference") -> bool:
        return self.titan


STANDARD = Dialect()
