"""What `ttcn inspect` shows of a call."""

from collections.abc import Iterator

from pyttcn.interpreter.plugin import CapturedCall, CapturedPacket, Finding, Inspection, PluginError
from pyttcn.stdlib.captures.findings import findings_of
from pyttcn.stdlib.captures.hops import Sighting, adopt_strays, sightings_of
from pyttcn.stdlib.captures.messages import trace
from pyttcn.stdlib.captures.messages.captured import Fidelity
from pyttcn.stdlib.sip.monitor.message import shown


def inspected(inspection: Inspection) -> Iterator[CapturedCall]:
    with trace.read(inspection.path, inspection.warn, inspection.progress) as whole:
        if whole.absence and whole.is_log:
            raise PluginError(whole.absence)
        if whole.absence:
            inspection.warn(whole.absence, None)
        for call in whole.calls() if inspection.call is None else [whole.call(inspection.call)]:
            yield _described(call, whole)


def _described(call: trace.Call, whole: trace.Trace) -> CapturedCall:
    sightings, start, end = sightings_of(call.messages), call.messages[0].time, None
    if not whole.is_log and whole.end is not None and start is not None:
        end = whole.end - start if len(sightings) == call.total else sightings[-1].time
    findings: dict[Sighting, list[Finding]] = {}
    for it, rule, name, text, culprit in findings_of(sightings, end):
        findings.setdefault(it, []).append(Finding(rule.id, rule.clause, text, name, culprit))
    packets = [
        CapturedPacket(
            each.captured.place,
            each.time,
            each.packet._replace(remark=_remark(each)),
            findings.get(each, ()),
        )
        for each in sightings
        if not each.is_duplicate
    ]
    adopt_strays(sightings)
    summary = _summary(sightings)
    return CapturedCall(call.number, call.call_id, summary, call.total, packets, whole.unit)


def _remark(it: Sighting) -> str:
    if it.first_copy:
        return "repeat"
    return "cut short" if it.captured.fidelity >= Fidelity.BODY_LOST else ""


def _summary(sightings: list[Sighting]) -> str:
    """Such as "INVITE from <sip:a@example.com> to <sip:b@example.com>: 486 Busy Here"."""
    readable = [each for each in sightings if each.message.line] or sightings
    first = readable[0]
    it = first.message
    parties = ""
    if it.address("fromField") and it.address("toField"):
        parties = f" from {shown(it.address('fromField'))} to {shown(it.address('toField'))}"
    if not it.is_request or (it.to_tag and it.method != "REGISTER"):
        return f"{it.name}{parties}, with its start not in the file"
    tries = [
        each
        for each in readable
        if each.message.is_request and each.first_copy is None and each.sender == first.sender
        if (each.message.method, each.message.to_tag) == (it.method, it.to_tag)
        if len(each.message.vias) == len(it.vias)
    ]
    finals = [final for each in tries if (final := each.final)]
    final = max(reversed(finals), key=lambda each: each.message.is_success, default=None)
    return f"{it.method}{parties}: {final.packet.label if final else 'no final response'}"
