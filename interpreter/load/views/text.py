"""The words that the views share, and the plain lines of a load."""

from collections.abc import Iterator

from pyttcn.interpreter.load.figures import PERCENTILES, WHOLE, Figures
from pyttcn.interpreter.load.outcome import Outcome, Point
from pyttcn.interpreter.reports.screen import Spans

BEHIND = "the tester cannot keep up"
LIMITED = "held back by --limit"


def milliseconds(value: float | None) -> str:
    return "-" if value is None else f"{value:,.0f} ms" if value >= 100 else f"{value:.3g} ms"


def percentiles(figures: Figures, name: str) -> str:
    values = ((label, figures.milliseconds(each, name)) for label, each in PERCENTILES.items())
    return ", ".join(f"{label} {milliseconds(value)}" for label, value in values)


def counts(figures: Figures) -> str:
    return f"{figures.active:,} active, {figures.passed:,} passed, {figures.failed:,} failed"


def state(point: Point) -> str:
    return BEHIND if point.is_behind else LIMITED if point.is_limited else ""


def progress_line(outcome: Outcome, point: Point) -> Spans:
    total = outcome.total
    asked = "" if outcome.plan.rate is None else f" of {point.asked:,.0f}"
    parts = [
        f"rate {point.started:,.0f}{asked}/s",
        counts(total),
        f"{total.repeats:,} repeats",
        f"p50 {milliseconds(point.p50)}",
        f"p99 {milliseconds(point.p99)}",
        state(point),
    ]
    return [("aside", f"{point.seconds:6.0f} s  "), ("", ", ".join(filter(None, parts)))]


def remarks(outcome: Outcome) -> Iterator[str]:
    total = outcome.total
    if outcome.is_bottleneck:
        yield (
            f"the tester itself was the bottleneck for {total.seconds_behind:.1f} s, so the rate"
            " and the times say little about the peer; lower the rate, or add --workers"
        )
    if total.seconds_limited >= 0.5:
        yield f"--limit held the rate back for {total.seconds_limited:.1f} s"
    if total.refused:
        yield f"{total.refused:,} calls were refused, because of --limit"
    if total.unclaimed:
        yield f"{total.unclaimed:,} findings came too late to fail their executions"
    if outcome.was_interrupted:
        yield "the load was stopped before its end"


def conditions(outcome: Outcome) -> Iterator[tuple[bool, str]]:
    for each in outcome.conditions:
        value = each.measure(outcome.total)
        found = "nothing was measured" if value is None else f"it is {value:.6g}{each.unit}"
        yield each.holds(outcome.total), f"{each.text}: {found}"


def summary(outcome: Outcome) -> Iterator[Spans]:
    total = outcome.total
    for reason, count in total.reasons.most_common():
        yield [("fail", "FAIL "), ("", f" {count:,} times: {reason}")]
        for sample in total.samples[reason][:1]:
            yield [("aside", f"  execution {sample.number}, {sample.title}")]
            lines = [*sample.explanation, *(["", *sample.ladder] if sample.ladder else ()), ""]
            yield from ([("", f"  {each}".rstrip())] for each in lines)
    for rule, count in total.findings.most_common():
        yield [("inconc", "finding"), ("", f" {count:,} times: {rule}")]
    if total.error:
        yield [("error", "ERROR"), ("", " outside the executions")]
        yield from ([("", f"  {each}")] for each in total.error.split("\n"))
    for name in sorted(total.times, key=lambda e: (e != total.response_name, e == WHOLE)):
        yield [("", f"{name}: {percentiles(total, name)}")]
    yield from ([("inconc", each)] for each in remarks(outcome))
    for holds, text in conditions(outcome):
        yield [("pass", "HOLDS") if holds else ("fail", "FAILS"), ("", f" {text}")]
    yield [
        ("", f"{total.started:,} started at {total.rate:,.1f} a second, "),
        ("pass" if total.passed else "", f"{total.passed:,} passed"),
        ("", ", "),
        ("fail" if total.failed else "", f"{total.failed:,} failed"),
        ("", f", {total.repeats:,} repeats, in {outcome.seconds:.1f} s"),
    ]
