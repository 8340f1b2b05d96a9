"""The view of a load on a terminal, which is drawn over itself. No text is read as markup."""

from typing import TextIO

from rich.console import Console, Group
from rich.live import Live
from rich.table import Table
from rich.text import Text

from pyttcn.interpreter.load.outcome import Outcome
from pyttcn.interpreter.load.plan import Orders
from pyttcn.interpreter.load.views import text

_MOST_REASONS = 6


class LiveView(Live):
    def __init__(self, out: TextIO, has_keys: bool) -> None:
        super().__init__(console=Console(file=out), auto_refresh=False, transient=True)
        self._has_keys = has_keys

    def show(self, outcome: Outcome, orders: Orders) -> None:
        total, point = outcome.total, outcome.latest
        asked = "" if outcome.plan.rate is None else f"{orders.rate:,g} a second asked, "
        rows = {
            "Rate": f"{asked}{point.started if point else 0:,.0f} reached",
            "Executions": text.counts(total),
            "Repeats": f"{total.repeats:,}",
            total.response_name: text.percentiles(total, total.response_name),
        }
        table = Table.grid(padding=(0, 2))
        for name, figures in rows.items():
            table.add_row(Text(name, "dim"), Text(figures, no_wrap=True))
        for reason, count in total.reasons.most_common(_MOST_REASONS):
            table.add_row(Text(f"{count:,} failed", "bold red"), Text(reason, no_wrap=True))
        state = "paused" if orders.is_paused else text.state(point) if point else ""
        if orders.stops:
            state = "letting the executions end; Ctrl-C again ends them now"
        title = Text.assemble((outcome.name, "bold"), f"  {outcome.seconds:.0f} s  ")
        title.append(state, "bold yellow")
        keys = "+ - rate by 1   * / rate by 10   " * (outcome.plan.rate is not None)
        help_line = Text(f"{keys}p pause   q stop" if self._has_keys else "Ctrl-C stops", "dim")
        self.update(Group(title, table, help_line), refresh=True)
