"""Mends the faults of deployed phones that leave no doubt about what a description means."""

import re

_REPAIRS = [
    (re.compile(fault, re.MULTILINE), mended)
    for fault, mended in [
        (r"\r(?=\n)|\0++\Z", ""),
        (r"^[ \t]*+\n", ""),
        (r"^([oc]=.* IP6 )\[([0-9A-Fa-f:.]++)\]", r"\1\2"),
        # A refused stream with no format.
        (r"^(m=[!-~]++ 0 [!-~]++) *+$", r"\1 0"),
        # A bandwidth with a fraction, or with no number.
        (r"^(b=[!-9;-~]++:) *+([0-9]++)(?:\.[0-9]*+)? *+$", r"\1\2"),
        (r"^b=[!-9;-~]*+:? *+\n", ""),
    ]
]
_NEEDED = ("s=-", "t=0 0")


def repaired(text: str) -> str:
    for fault, mended in _REPAIRS:
        text = fault.sub(mended, text)
    first, _, rest = text.partition("\n")
    missing = [each for each in _NEEDED if f"\n{each[:2]}" not in text]
    return "\n".join([first, *missing, rest])
