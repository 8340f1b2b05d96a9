"""Writes monitor-rules.md from the monitor's table of rules. Run it after changing that."""

from pathlib import Path

from pyttcn.stdlib.sip.monitor.rules import GROUPS

PAGE = Path(__file__).parent / "reference/monitor-rules.md"

_INTRODUCTION = """\
# The rules of the SIP monitor

A [finding](../how-to/monitor.md) names one of these rules by its id, and `px_sip_waived` takes the
same ids. Where a rule rests on several clauses, the table gives the main one.
"""


def page() -> str:
    parts = [_INTRODUCTION]
    for title, rules in GROUPS.items():
        rows = [f"| `{e.id}` | {e.clause} | {e.summary.replace('*', '&ast;')} |" for e in rules]
        parts.append(
            "\n".join([f"## {title}\n", "| Id | Clause | Rule |", "|---|---|---|", *rows, ""])
        )
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page())
