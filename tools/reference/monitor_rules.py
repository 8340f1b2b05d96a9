"""The page of the SIP monitor's rules, from the monitor's own table."""

from pyttcn.stdlib.sip.monitor.rules import GROUPS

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
