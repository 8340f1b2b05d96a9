"""Matches as `re` does, groups included, but never tries the same state twice.

A state is an instruction, a place in the subject, and what the loops around it have counted.
"""

import re
from itertools import groupby
from typing import Any

from pyttcn.dsl.patterns.syntax import Characters, Group, Part, PatternError, Repetition, Search
from pyttcn.dsl.patterns.translation import flags, sequence

_MOST_STEPS = 4_000_000
_CHARACTERS_A_STEP = 64
_TAKE, _MARK, _CHOOSE, _ENTER, _TURN, _FINISH = range(6)


class Backtracker:
    def __init__(self, whole: Group, nocase: bool, most_steps: int = _MOST_STEPS) -> None:
        self._flags = flags(nocase)
        self._most_steps = most_steps
        self._marks = 0
        self._code: list[list[Any]] = []
        """Each is an operation, the instruction that follows it, and an operand."""
        self._write(whole)
        self._add(_FINISH)

    def _add(self, operation: int, operand: Any = None) -> list[Any]:
        self._code.append([operation, len(self._code) + 1, operand])
        return self._code[-1]

    def _write(self, part: Part) -> None:
        if isinstance(part, Group):
            self._write_group(part)
        elif isinstance(part, Repetition) and not _has_no_choice(part):
            self._add(_ENTER)
            head, turn = len(self._code), self._add(_TURN)
            self._write(part.part)
            # A choice with no other option is a jump.
            self._add(_CHOOSE, [])[1] = head
            turn[1:] = len(self._code), (part.least, part.most)
        else:
            self._write_run([part])

    def _write_group(self, group: Group) -> None:
        mark, self._marks = self._marks, self._marks + 2
        self._add(_MARK, mark)
        others = self._add(_CHOOSE, [])[2] if group.alternatives[1:] else []
        ends: list[list[Any]] = []
        for parts in group.alternatives:
            others[:0] = [len(self._code)] if ends else []
            for is_run, run in groupby(parts, _has_no_choice):
                if is_run:
                    self._write_run(list(run))
                else:
                    for each in run:
                        self._write(each)
            ends.append(self._add(_MARK, mark + 1))
        for end in ends:
            end[1] = len(self._code)

    def _write_run(self, parts: list[Part]) -> None:
        reach = sum(each.least if isinstance(each, Repetition) else 1 for each in parts)
        searches = any(isinstance(each, Search) for each in parts)
        match = re.compile(sequence(parts), self._flags).match
        self._add(_TAKE, (match, None if searches else reach))

    def fullmatch(self, text: str) -> list[str] | None:
        """The text and then its groups."""
        code, length, steps = self._code, len(text), self._most_steps
        tried: dict[tuple[Any, ...], set[int]] = {}
        # `counts` has the turns of each loop around, and `idle` a bit for each whose spare turn
        # has taken no character yet, which ends the loop. `marks` is a linked list.
        pending: list[tuple[int, int, tuple[int, ...], int, Any]] = [(0, 0, (), 0, None)]
        while pending:
            index, at, counts, idle, marks = pending.pop()
            while (steps := steps - 1) > 0:
                here = index
                operation, index, operand = code[here]
                if operation == _TAKE:
                    found = operand[0](text, at)
                    end = found.end() if found else min(length, at + (operand[1] or length))
                    steps -= (end - at) // _CHARACTERS_A_STEP
                    if not found:
                        break
                    at, idle = end, idle if end == at else 0
                elif operation == _MARK:
                    marks = operand, at, marks
                elif operation == _ENTER:
                    counts, idle = (*counts, 0), idle << 1
                elif operation == _FINISH:
                    if at == length:
                        return self._groups(text, marks)
                    break
                elif operation == _TURN or operand:
                    places = tried.get(state := (here, counts, idle))
                    if places is None:
                        places = tried[state] = set()
                        steps -= 4 + len(counts)  # For its memory.
                    if at in places:
                        break
                    places.add(at)
                    if operation == _CHOOSE:
                        pending += [(each, at, counts, idle, marks) for each in operand]
                        steps -= len(operand)
                        continue
                    (least, most), outer, count = operand, counts[:-1], counts[-1]
                    if count < least:
                        index, counts = here + 1, (*outer, count + 1)
                    elif count == most or idle & 1:
                        counts, idle = outer, idle >> 1
                    else:
                        pending.append((index, at, outer, idle >> 1, marks))
                        # A bound that the rest of the text cannot reach needs no counting.
                        is_counted = most is not None and most - count <= length - at + 1
                        counts = (*outer, count + 1 if is_counted else least)
                        index, idle = here + 1, idle | 1
            else:
                raise PatternError(
                    f"the pattern can match {length:,} characters in too many ways:"
                    f" the limit is {self._most_steps:,} steps"
                )
        return None

    def _groups(self, text: str, marks: Any) -> list[str]:
        places: dict[int, int] = {}
        while marks:
            mark, at, marks = marks
            places.setdefault(mark, at)
        return [text[places.get(e, 0) : places.get(e + 1, 0)] for e in range(0, self._marks, 2)]


def _has_no_choice(part: Part) -> bool:
    if isinstance(part, Repetition):
        return part.least == part.most and isinstance(part.part, Characters)
    return not isinstance(part, Group)
