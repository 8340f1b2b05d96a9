"""The page of an IMS phone's default messages, from the tables that check them."""

from pyttcn.stdlib.ims.default_messages.functions import TABLES
from pyttcn.stdlib.ims.default_messages.message import FACTS
from pyttcn.stdlib.ims.default_messages.tables import Table

_INTRODUCTION = """\
# The default messages of an IMS phone

Annex A of TS 34.229-1 says what each message of a phone (UE) must have, unless a test case says
otherwise. After [`f_ims_enforce_default_messages`](../how-to/ims.md#check-the-default-messages),
each message in the test body is held to the tables below. They follow version 14.7.0, and keep its
order and its names for the conditions. A condition with any other name is pyttcn's own. In a
condition, a comma stands for OR.

A row that is checked "always" is also a rule of TS 24.229 or of an RFC. It holds in a preamble
too, and its failure may cite that source. Other headers, list elements and parameters may be
present, and order and letter case do not matter where SIP says so.

These parts of the annex are not checked:

- Its tables for PRACK, UPDATE, CANCEL, NOTIFY, MESSAGE, 202, and SUBSCRIBE for other events. Such
  a message is held to the rules of SIP, to its test case, and to the last two tables here.
- The rows for eCall, for a call that is moved back from the CS domain, and for Proxy-Authorization,
  since the simulator has none of these procedures.
- Whether Via and Contact name the port at which a UE with no security associations listens.
- P-Preferred-Service and Accept-Contact in an emergency call, and the feature tags in a
  deregistration.

The conditions rest on the [PICS](library/ims.md#ims_parameters), and on these facts:
"""


def page() -> str:
    facts = [f"| {name} | {meaning} |" for name, meaning in FACTS.items()]
    head = "\n".join([_INTRODUCTION, "| Fact | It holds if |", "|---|---|", *facts, ""])
    return "\n".join([head, *map(_section, TABLES)])


def _section(table: Table) -> str:
    rows = [
        f"| `{header}` | {condition} | {text} | {'in the body' if is_met else 'always'} |"
        for header, condition, (text, is_met) in table.rows
    ]
    return "\n".join(
        [
            f"## {table.title} ({table.clause})\n",
            *("| Part | Condition | It must | Checked |", "|---|---|---|---|", *rows, ""),
            *("| Condition | It holds if |", "|---|---|"),
            *(f"| {name} | {rule} |" for name, rule in table.conditions.items()),
            "",
        ]
    )
