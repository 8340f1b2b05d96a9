"""Puts a log line such as "Step 9: 180 Ringing" before the packet that it is about.

A packet is drawn when it arrives, which may be before the test has come to its step. Only captions
move: the packets keep their order.
"""

from collections import defaultdict

from pyttcn.interpreter.reports.steps import Step

_CAPTION = "Step "
_MOST_PACKETS_BACK = 32
_LONGEST_LEAD = 1.0
"""In seconds. An older packet that the step did not take belongs to something else."""


def is_caption(step: Step) -> bool:
    return step.kind == "log" and step.label.startswith(_CAPTION)


def with_captions_first(steps: list[Step]) -> list[Step]:
    # For each component, its captions, each with the packets that follow it.
    sections: dict[str, list[tuple[Step, list[Step]]]] = defaultdict(list)
    packets: dict[str, list[Step]] = defaultdict(list)
    starts: dict[Step, int] = {}
    for step in steps:
        if is_caption(step):
            sections[step.source].append((step, []))
            starts[step] = len(packets[step.source])
        elif step.packet and not step.packet.remark:
            for lane in {step.source, step.target}:
                packets[lane].append(step)
                if sections[lane]:
                    sections[lane][-1][1].append(step)
    before: dict[Step, Step] = {}
    for component, own in sections.items():
        claimed: set[Step] = set()
        for index, (caption, later) in enumerate(own):
            start = starts[caption]
            recent = packets[component][max(0, start - _MOST_PACKETS_BACK) : start]
            end = own[index + 1][0].number if own[index + 1 :] else steps[-1].number + 1
            if packet := _packet_of(caption, end, [e for e in recent if e not in claimed], later):
                claimed.add(packet)
                if packet.number < caption.number:
                    before[packet] = caption
    moved = set(before.values())
    return [
        each for step in steps if step not in moved for each in (before.get(step), step) if each
    ]


def _packet_of(caption: Step, end: int, earlier: list[Step], later: list[Step]) -> Step | None:
    """`end` is the number of the component's next caption."""
    component, name = caption.source, caption.label.partition(": ")[2].split()[:1]

    def is_named(packet: Step) -> bool:
        return packet.label.split()[:1] == name

    # What the step took from the queue, of the packets that were waiting there.
    taken = [e for e in earlier if e.target == component and caption.number <= e.taken_after < end]
    if named := next(filter(is_named, taken + later), None):
        return named
    # A library may have set it aside, or the script may log a step once it has the packet.
    for packet in reversed(earlier):
        if packet.source == component or packet.seconds < caption.seconds - _LONGEST_LEAD:
            break
        if is_named(packet):
            return packet
    # Its words name no packet, so it is about the first one that it dealt with.
    sent = next((each.number for each in later if each.source == component), end)
    return next((each for each in taken if each.taken_after < sent), None)
