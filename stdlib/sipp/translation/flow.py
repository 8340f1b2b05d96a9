"""Joins steps into statements that go as SIPp goes from step to step.

    <recv response="180" optional="true"/>
    <recv response="486" optional="true" next="busy"/>
    <recv response="200"/>

    alt {
      [] sipp.receive(mw_status(180)) { f_received(1); repeat }
      [] sipp.receive(mw_status(486)) { f_received(2); goto label_busy }
      [] sipp.receive(mw_status(200)) { f_received(3) }
    }

Such a run of optional steps and the one after them is a *group*. SIPp has a position in it, which
moves on with each message. The script keeps that in `v_step` only where it makes a difference.
"""

from collections.abc import Iterable
from functools import cached_property

from pyttcn.interpreter.plugin import InputError
from pyttcn.stdlib.sipp.reading.scenario import Sequence, first_word
from pyttcn.stdlib.sipp.translation.needs import Needs
from pyttcn.stdlib.sipp.translation.notation import (
    Line,
    block,
    call,
    comments,
    identifier,
    indented,
    number,
    string,
)
from pyttcn.stdlib.sipp.translation.steps import Translated

MOST_ALTERNATIVES = 20_000

_UNEXPECTED = "_unexp.main"
_END_RETRANSMISSION = ("ACK", "CANCEL", "BYE", "PRACK")

Group = list[Translated]


class Flow:
    def __init__(self, sequence: Sequence, needs: Needs) -> None:
        self._sequence, self._labels, self._needs = sequence, sequence.labels, needs
        self._steps = [Translated(each, needs) for each in sequence.steps]
        self._jumps = any(each.jumps for each in self._steps)
        self._globals = [each for each in self._steps if each.step.optional == "global"]
        self._names: dict[int, str] = {}
        for index, name in {index: name for name, index in self._labels.items()}.items():
            label = f"label_{identifier(name)}"
            while label in self._names.values():
                label += "_"
            self._names[index] = label
        self._used: set[str] = set()
        self._tracks = False
        self._alternatives = 0

    def statements(self, ending: str, origin: int) -> list[Line]:
        lines: list[Line] = []
        group: Group = []
        for each in self._steps:
            group.append(each)
            if not each.step.is_optional or each is self._steps[-1]:
                lines += [Line("", each.line), *comments(group[0].step.comments, group[0].line)]
                lines += self._group(group) if each.step.receives else self._single(each)
                group = []
        lines += [Line("", origin), *comments(self._sequence.last_comments, origin)]
        lines += [self._label(len(self._steps), origin), Line(ending, origin)]
        lines += self._jump_table(origin) if self._jumps else []
        names = ["v_step"] * self._tracks + ["v_jump"] * self._jumps
        declared = [Line(f"var integer {each} := 0;", origin) for each in names]
        return declared + [each for each in lines if not self._is_idle_label(each)]

    # ---- Labels and jumps

    def _name(self, index: int) -> str:
        return self._names.get(index, f"step_{index}")

    def _label(self, index: int, origin: int) -> Line:
        return Line(f"label {self._name(index)};", origin)

    def _is_idle_label(self, line: Line) -> bool:
        is_label = line.depth == 0 and line.text.startswith("label ")
        return is_label and line.text[len("label ") : -1] not in self._used

    def _goto(self, index: int, origin: int) -> Line:
        self._used.add(self._name(index))
        return Line(f"goto {self._name(index)};", origin)

    def _onward(self, one: Translated, *, is_tested: bool = False) -> tuple[list[Line], bool]:
        """What `next` does, and whether the step after this one may come in its place."""
        if one.step.next is None:
            return [], True
        jump = [self._goto(self._labels[one.step.next], one.line)]
        conditions = [one.is_set] if one.is_set and not is_tested else []
        conditions += [f"rnd() < {number(one.chance)}"] * (one.chance < 1)
        if conditions:
            return block(one.line, f"if ({' and '.join(conditions)})", jump), True
        return jump, False

    def _left(self, one: Translated) -> list[Line]:
        lines, may_go_on = self._onward(one)
        return lines + ([self._goto(one.index + 1, one.line)] if may_go_on else [])

    def _jump_table(self, origin: int) -> list[Line]:
        """To SIPp, a jump to a step is the end of the step before, whose `next` then counts."""
        cases = block(origin, "case (0)", [self._goto(0, origin)])
        for each in self._steps:
            cases += block(each.line, f"case ({each.index + 1})", self._left(each))
        reason = '"there is no step " & int2str(v_jump) & " to jump to"'
        cases += block(origin, "case else", [call(origin, "f_abort_call", reason)])
        self._used.add("jump")
        table = block(origin, "select (v_jump)", cases)
        return [Line("return;", origin), Line("", origin), Line("label jump;", origin), *table]

    def _after_timeout(self, one: Translated, reason: str) -> list[Line]:
        """A label at the very end does not save the call."""
        index = self._labels[one.step.on_timeout or ""]
        if index == len(self._steps):
            return [call(one.line, "f_abort_call", string(reason))]
        return [call(one.line, "f_reset_timeout"), self._goto(index, one.line)]

    # ---- Steps that do not receive

    def _single(self, one: Translated) -> list[Line]:
        if one.step.kind in ("pause", "timewait"):
            body = one.measurements + self._pause(one)
        else:
            body = self._held_back(one) + one.measurements + one.sending + one.actions
        if one.jumps:
            body.append(Line("goto jump;", one.line))
        if one.is_run and body:
            body = [Line(f"if ({one.is_run}) {{", one.line), *indented(body), Line("}", one.line)]
        onward = self._onward(one)[0] if one.is_run or not one.jumps else []
        return [self._label(one.index, one.line), *body, *onward]

    def _pause(self, one: Translated) -> list[Line]:
        arguments = [one.pause] * bool(one.pause)
        timewait = "true" * (one.step.kind == "timewait")
        others = self._interruptions(one.index, [one], str(one.index), ends_pause=True)
        if not others and not one.actions:
            return [call(one.line, "f_pause", *arguments, timewait=timewait)]
        ending = block(one.line, "[] t_pause.timeout", [call(one.line, "f_end_pause")])
        start = call(one.line, "f_start_pause", *arguments, timewait=timewait)
        return [start, *one.actions, *block(one.line, "alt", ending + others)]

    def _held_back(self, one: Translated) -> list[Line]:
        """Nothing is sent while the message before is being sent again."""
        if not one.sending or not self._retransmitted.get(one.index):
            return []
        others = self._interruptions(one.index, [one], str(one.index))
        wait = block(one.line, "alt", others) if others else []
        return wait and block(one.line, "if (f_is_retransmitting())", wait)

    # ---- Steps that receive

    def _group(self, group: Group) -> list[Line]:
        first, last = group[0], group[-1]
        shadowed = [
            e for e in group if any(e.awaited.overlaps(o.awaited) for o in _after(e, group))
        ]
        by_timeout = _by_timeout(group)
        tracks = len(group) > 1 and bool(
            shadowed
            or any(len(each) < len(group) for each in by_timeout.values())
            or self._returns_from_unexpected
        )
        self._tracks |= tracks
        branches: list[Line] = []
        for each in group:
            guard = f"v_step <= {each.index}" * (each in shadowed)
            branches += comments(each.step.comments, each.line) if each is not first else []
            branches += self._branch(each, guard, self._within(each, group, tracks))
        # SIPp looks back only after it has looked ahead, and then from the nearest step.
        for each in reversed(shadowed):
            if all(each.awaited.template != o.awaited.template for o in _after(each, group)):
                branches += self._branch(each, "", self._within(each, group, tracks))
        for members in by_timeout.values():
            one, places = members[0], " or ".join(f"v_step == {e.index}" for e in members)
            body = self._after_timeout(one, "no expected message came in time")
            guard = places * (len(members) < len(group))
            branches += block(one.line, f"[{guard}] t_recv.timeout", body)
        others = self._interruptions(first.index, group, "v_step" if tracks else str(first.index))
        entries = self._entries(group, tracks) + _late_responses(group)
        if len(group) > 1 or first.step.is_optional or first.lost or by_timeout or others:
            return [
                *entries,
                Line("alt {", last.line),
                *indented(branches + others),
                Line("}", last.line),
            ]
        receive = Line(f"sipp.receive({first.awaited.template});", first.line)
        return [*entries, receive, *self._taken(first), *self._onward(first)[0]]

    def _entries(self, group: Group, tracks: bool) -> list[Line]:
        """The labels of a group, each with what comes with that position."""
        first = group[0]
        if not tracks and not any(each.timeout or each.is_skipped for each in group):
            return [self._label(each.index, each.line) for each in group]
        entered = [each for each in group if each is first or each.index in self._targets]
        lines, wait = [], f"wait_{first.index}"
        for each in entered:
            lines.append(self._label(each.index, each.line))
            if each.is_skipped:
                lines += block(each.line, f"if ({each.is_skipped})", self._left(each))
            lines += _position(each, tracks)
            lines += [Line(f"goto {wait};", each.line)] * (each is not entered[-1])
        self._used.update([wait] * (len(entered) > 1))
        return [*lines, Line(f"label {wait};", first.line)]

    def _within(self, one: Translated, group: Group, tracks: bool) -> list[Line]:
        """How to get to the step after this one, from its own group's `alt`."""
        if one is group[-1]:
            return []
        following = self._steps[one.index + 1]
        if following.is_skipped:
            return [self._goto(following.index, one.line)]
        lines = [each._replace(origin=one.line) for each in _position(following, tracks)]
        return [*lines, Line("repeat;", one.line)]

    def _taken(self, one: Translated, stays: str | None = None) -> list[Line]:
        accept = call(one.line, "f_received", str(one.index), stays=stays, **one.options)
        return [*one.measurements, *one.actions, accept]

    def _branch(
        self, one: Translated, guard: str, going_on: list[Line], leaving: Iterable[Line] = ()
    ) -> list[Line]:
        self._count_alternative(one)
        step, again = one.step, Line("repeat;", one.line)
        body = block(one.line, f"if (f_is_lost({number(one.lost)}))", [again]) if one.lost else []
        is_tested = step.is_optional and one.is_set is not None
        if "advance_state" in one.options:
            body += [*self._taken(one), again]
        elif step.is_optional and self._labels.get(step.next or "\0") == 0:
            self._needs.warn("SIPp does not jump from an optional step to the first", one.line)
            body += [*self._taken(one, "true"), again]
        else:
            onward, may_go_on = self._onward(one, is_tested=is_tested)
            onward = [*leaving, *onward, *(going_on if may_go_on else ())]
            body += self._taken(one, f"not {one.is_set}" if is_tested else None)
            body += block(one.line, f"if (not {one.is_set})", [again]) if is_tested else []
            body += onward
        return block(one.line, f"[{guard}] sipp.receive({one.awaited.template})", body)

    def _count_alternative(self, one: Translated) -> None:
        self._alternatives += 1
        if self._alternatives > MOST_ALTERNATIVES:
            limit = f"the limit is {MOST_ALTERNATIVES:,} alternatives"
            raise InputError(f"too many other steps must look out for this one: {limit}", one.line)

    # ---- What may end any wait

    def _interruptions(
        self, index: int, steps: Group, position: str, *, ends_pause: bool = False
    ) -> list[Line]:
        line, lines = steps[-1].line, []
        leaving = [call(line, "f_end_pause")] * ends_pause
        for each in reversed(self._globals):
            if each.index < index:
                going_on = (
                    []
                    if "advance_state" in each.options
                    else [self._goto(each.index + 1, each.line)]
                )
                lines += self._branch(each, "", going_on, leaving)
        senders = {at for each in steps for at in self._retransmitted.get(each.index, ())}
        for sender in (self._steps[at] for at in sorted(senders)):
            if sender.step.on_timeout is not None:
                self._count_alternative(sender)
                head = f"[] sipp.receive(SippUnanswered:{{ {sender.index}, ? }})"
                jump = self._after_timeout(sender, "this message had no answer")
                lines += block(sender.line, head, leaving + jump)
        if _UNEXPECTED in self._labels:
            head = f"[] a_unexpected({position}{', true' * self._returns_from_unexpected})"
            lines += block(line, head, [self._goto(self._labels[_UNEXPECTED], line)])
        return lines

    @property
    def _returns_from_unexpected(self) -> bool:
        return _UNEXPECTED in self._labels and "_unexp.retaddr" in self._needs.variables

    @cached_property
    def _targets(self) -> set[int]:
        """The steps that a `goto` may lead to."""
        found = set(range(len(self._steps)) if self._jumps else self._labels.values())
        found |= {each.index + 1 for each in self._globals}
        return found | {e.index + more for e in self._steps if e.is_skipped for more in (0, 1)}

    @cached_property
    def _retransmitted(self) -> dict[int, set[int]]:
        """For each step, those whose message may still be sent again when it is reached."""
        found: dict[int, set[int]] = {}
        for sender in (each for each in self._steps if each.retrans):
            # A jump may lead anywhere.
            pending = list(range(len(self._steps))) if self._jumps else self._successors(sender)
            while pending:
                index = pending.pop()
                if index < len(self._steps) and sender.index not in found.setdefault(index, set()):
                    found[index].add(sender.index)
                    one = self._steps[index]
                    if one.is_skipped or not (one.sending or _ends_retransmission(one, sender)):
                        pending += self._successors(one)
                    pending += [index + 1] * one.step.is_optional
                    pending += [self._labels[e] for e in [one.step.on_timeout] if e is not None]
        return found

    def _successors(self, one: Translated) -> list[int]:
        if one.step.next is None:
            return [one.index + 1]
        may_go_on = one.is_set is not None or one.chance < 1
        return [self._labels[one.step.next], *[one.index + 1] * may_go_on]


def _after(one: Translated, group: Group) -> Group:
    return group[one.index - group[0].index + 1 :]


def _position(one: Translated, tracks: bool) -> list[Line]:
    """As in SIPp, only the timeout of the step that the position is at counts."""
    lines = [Line(f"v_step := {one.index};", one.line)] * tracks
    return lines + [call(one.line, "t_recv.start", number(one.timeout))] * bool(one.timeout)


def _by_timeout(group: Group) -> dict[str, Group]:
    found: dict[str, Group] = {}
    for each in group:
        if each.step.on_timeout is not None:
            found.setdefault(each.step.on_timeout, []).append(each)
    return found


def _late_responses(group: Group) -> list[Line]:
    found: dict[str, list[int]] = {}
    for each in group:
        if each.awaited.transaction is not None:
            found.setdefault(each.awaited.transaction, []).extend(each.awaited.statuses)
    return [
        call(group[0].line, "f_allow_late", string(name), f"{{ {', '.join(map(str, statuses))} }}")
        for name, statuses in found.items()
    ]


def _ends_retransmission(one: Translated, sender: Translated) -> bool:
    statuses, is_invite = one.awaited.statuses, first_word(sender.step) == "INVITE"
    is_answer = bool(statuses) and (is_invite or min(statuses) >= 200)
    return one.index > sender.index and (is_answer or one.awaited.method in _END_RETRANSMISSION)
