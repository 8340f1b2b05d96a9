"""The page of what `--titan` changes, from the table that the checker asks."""

from pyttcn.dsl.differences import Difference

_INTRODUCTION = """\
# What `--titan` changes

Eclipse Titan differs from the TTCN-3 standard in what it accepts and in some results. With the
option `--titan`, or with `titan := true` under `[PYTTCN]`, pyttcn takes Titan's side in each
difference below. This applies to your own modules, and pyttcn's library behaves as it always does.
[Move a suite from Titan](../how-to/from-titan.md) shows how to use the option.

Each row is tested with a script that passes both on pyttcn and on Titan 8.2. The parts of
[Titan's dialect](language.md#titans-dialect) that need no option are not listed here.

| Subject | Without `--titan` | With `--titan` |
|---|---|---|
"""


def page() -> str:
    return _INTRODUCTION + "".join(f"| {' | '.join(each.value)} |\n" for each in Difference)
