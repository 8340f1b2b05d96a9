"""Where Eclipse Titan 8.2 differs from the standard, and `--titan` takes its side.

The checker asks `Scope.follows` about a row. Where a result differs, it then chooses another
primitive, so the run time has no switch. The manual's page is made from this table, and each row
has a script of its name in tests/language/titan.
"""

from enum import Enum


class Difference(Enum):
    """Each row has its subject, what happens without `--titan`, and what happens with it."""

    # ---- What is accepted

    REPEATED_CASE = (
        "A `case` that an earlier one already takes",
        "It is refused.",
        "It is accepted, and the first one is taken.",
    )
    LABEL_NUMBERED_BY_STRING = (
        "A label numbered by a bit, hex or octet string, as in `ack('0A'O)`",
        "It is refused.",
        "The string is read as a number.",
    )
    SIDE_EFFECT_IN_SNAPSHOT = (
        "A side effect in a guard, in a receiving operation, among an altstep's declarations or"
        " in something `@deterministic`. `running` and `checkstate` count as such.",
        "It is refused.",
        "It is accepted.",
    )
    SYNONYM_ON_PORT = (
        "A message whose type is a synonym or a subtype of one in the port's list, or the other"
        " way round",
        "It is refused.",
        "It travels as the listed type.",
    )

    # ---- Results
