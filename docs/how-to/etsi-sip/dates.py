"""The suite puts these into Date headers, where the line feed of the usual ones is wrong."""

import time
from email.utils import formatdate


def f_getCurrentDateWithOffset(seconds: int) -> str:
    return formatdate(time.time() + seconds, usegmt=True)


def f_getCurrentGMTDate() -> str:
    return f_getCurrentDateWithOffset(0)
