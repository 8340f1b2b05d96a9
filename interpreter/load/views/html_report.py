"""The page of `ttcn load --html`. Its charts are SVG, so it has no script and fetches nothing."""

from collections.abc import Sequence
from importlib import resources
from math import ceil, floor, log10
from typing import NamedTuple

from jinja2 import Environment, StrictUndefined

from pyttcn.interpreter.load.figures import PERCENTILES
from pyttcn.interpreter.load.outcome import Outcome, Point
from pyttcn.interpreter.load.views import text

_WIDTH, _HEIGHT = 480, 160


class Line(NamedTuple):
    field: str
    label: str
    path: str


class Chart(NamedTuple):
    title: str
    lines: list[Line]
    rows: list[tuple[float, str]]
    columns: list[tuple[float, str]]
    """Where the grid's lines are, and their labels."""


def render(outcome: Outcome) -> bytes:
    points, total = outcome.points, outcome.total
    asked = {} if outcome.plan.rate is None else {"asked": "asked"}
    charts = [
        _chart("Executions a second", points, {**asked, "started": "started", "failed": "failed"}),
        _chart(f"{total.response_name}, in ms", points, {"p50": "p50", "p99": "p99"}),
        _chart("Executions at once", points, {"active": "active"}),
        _chart("Repeats a second", points, {"repeats": "repeats"}),
    ]
    jinja = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    page = jinja.from_string((resources.files(__package__) / "load.html").read_text("utf-8"))
    return page.render(
        outcome=outcome,
        total=total,
        charts=charts if points else [],
        width=_WIDTH,
        height=_HEIGHT,
        remarks=list(text.remarks(outcome)),
        conditions=list(text.conditions(outcome)),
        percentiles=PERCENTILES,
        milliseconds=text.milliseconds,
    ).encode(errors="backslashreplace")


def _chart(title: str, points: Sequence[Point], labels: dict[str, str]) -> Chart:
    values = [getattr(each, field) or 0 for each in points for field in labels]
    ys, xs = _ticks(max(values, default=0)), _ticks(points[-1].seconds if points else 0)
    right = max(points[-1].seconds, 1e-9) if points else 1

    def path(field: str) -> str:
        """A value holds for its whole interval, and one with no value leaves a gap."""
        steps, began, move = [], 0.0, "M"
        for point in points:
            if (value := getattr(point, field)) is None:
                move = "M"
            else:
                x, y = began / right * _WIDTH, _HEIGHT - value / ys[-1] * _HEIGHT
                steps.append(f"{move}{x:.1f} {y:.1f}H{point.seconds / right * _WIDTH:.1f}")
                move = "L"
            began = point.seconds
        return "".join(steps)

    return Chart(
        title,
        [Line(field, label, path(field)) for field, label in labels.items()],
        [(round(_HEIGHT - each / ys[-1] * _HEIGHT, 1), f"{each:,g}") for each in ys],
        [(round(each / right * _WIDTH, 1), f"{each:,g} s") for each in xs if each <= right],
    )


def _ticks(most: float) -> list[float]:
    """Round numbers from 0 to at least `most`."""
    rough = (most or 1) / 4
    unit = 10.0 ** floor(log10(rough))
    step = next(each * unit for each in (1, 2, 5, 10) if each * unit >= rough)
    return [index * step for index in range(ceil((most or 1) / step) + 1)]
