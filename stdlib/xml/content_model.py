"""Decides which child of an element goes to which field, from the children's names alone.

The first choice is nearly always right, since XML Schema asks for deterministic content. Counted
repetitions and many published schemas need a second try, so the search goes back, within a budget.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

from pyttcn.stdlib.xml.documents import split_name
from pyttcn.stdlib.xml.layout import Part

Plan: TypeAlias = Any
"""For an element, the child's index. For a list, its items' plans. For a record or union, the plans
of the fields that are present, in the document's order. For anything else, None."""
_Matches: TypeAlias = Iterator[tuple[Plan, int]]
"""Plans, the preferred one first, each with the index of the first child that it leaves."""
_Chain: TypeAlias = tuple[Any, Any] | None

_ABSENT = object()
_RETRIES = 20_000
_RETRIES_FOR_A_CHILD = 4


class _OutOfRetriesError(Exception):
    pass


class ContentModel:
    def __init__(
        self,
        tags: Sequence[str],
        is_present: Callable[[Part], bool],
        chosen: Callable[[Part], str | None],
    ) -> None:
        """`is_present` tells of attributes and text; `chosen` of what `type` and `nil` select."""
        self._tags = tags
        self._is_present = is_present
        self._chosen = chosen
        self._retries = _RETRIES + _RETRIES_FOR_A_CHILD * len(tags)
        self.furthest = 0
        """After a failure, the index of the first child that nothing took."""
        self.expected: dict[str, None] = {}
        """What could have stood there."""

    def plan(self, part: Part) -> tuple[Plan] | None:
        try:
            for plan, end in self._inside(part, 0):
                if end == len(self._tags):
                    return (plan,)
        except _OutOfRetriesError:
            pass
        return None

    def _match(self, part: Part, start: int) -> _Matches:
        if part.role == "group":
            return self._inside(part, start)
        if part.role not in ("element", "anyElement"):
            return iter([(None, start)])
        if start < len(self._tags) and _takes(part, self._tags[start]):
            if start >= self.furthest:
                self.furthest, self.expected = start + 1, {}
            return iter([(start, start + 1)])
        if start == self.furthest:
            self.expected[f"<{part.tag}>" if part.role == "element" else "a wildcard's element"] = (
                None
            )
        return iter(())

    def _inside(self, part: Part, start: int) -> _Matches:
        if part.is_simple:
            return iter([(None, start)])
        if part.is_list:
            return self._items(part, start)
        if part.has_alternative_types:
            name = self._chosen(part) or ""
            return (({name: plan}, end) for plan, end in self._match(part.fields[name], start))
        if part.of.kind == "union":
            return self._alternatives(part, start)
        if part.of.kind == "set" or (part.order and not part.nillable_content):
            return self._unordered(part, start)
        return self._fields(part, start)

    def _retry(self) -> None:
        self._retries -= 1
        if self._retries < 0:
            raise _OutOfRetriesError

    def _items(self, part: Part, start: int) -> _Matches:
        least, most = part.lengths
        seen = set()
        stack: list[tuple[_Chain, int, _Matches]] = [(None, start, self._item(part, start, 0))]
        while stack:
            chain, position, matches = stack[-1]
            count = len(stack)
            for plan, end in matches:
                state = (end, count if most < len(self._tags) else min(count, least))
                # An empty item is there only to make up the least number.
                if (end > position or count <= least) and state not in seen:
                    seen.add(state)
                    stack.append(((plan, chain), end, self._item(part, end, count)))
                    if end == position:
                        self._retry()
                    break
            else:
                stack.pop()
                if count > least:
                    yield _Items(chain), position
                self._retry()

    def _item(self, part: Part, start: int, count: int) -> _Matches:
        return self._match(part.item, start) if count < part.lengths[1] else iter(())

    def _alternatives(self, part: Part, start: int) -> _Matches:
        empty = []
        for name, each in sorted(part.fields.items(), key=lambda e: e[1].role == "anyElement"):
            for plan, end in self._match(each, start):
                if end > start or self._is_present(each):
                    yield {name: plan}, end
                elif each.role == "group":
                    empty.append({name: plan})
        if empty:
            yield empty[0], start

    def _field(self, holder: Part, name: str, start: int) -> _Matches:
        part = holder.fields[name]
        if name == holder.nillable_content:
            if self._chosen(holder) is None:
                return iter([(_ABSENT, start)])
            if holder.order and not part.is_simple:
                return self._unordered(part, start)
        elif name in holder.of.optional and not self._is_present(part):
            return self._optional(part, start)
        return self._match(part, start)

    def _optional(self, part: Part, start: int) -> _Matches:
        yield from (each for each in self._match(part, start) if each[1] > start)
        yield _ABSENT, start

    def _fields(self, part: Part, start: int) -> _Matches:
        names = list(part.fields)
        if not names:
            yield {}, start
            return
        seen = set()
        plans: list[Plan] = []
        stack = [self._field(part, names[0], start)]
        while stack:
            index = len(stack) - 1
            for plan, end in stack[-1]:
                if (index, end) in seen:
                    continue
                seen.add((index, end))
                plans[index:] = [plan]
                if index + 1 < len(names):
                    stack.append(self._field(part, names[index + 1], end))
                    break
                yield {n: p for n, p in zip(names, plans, strict=True) if p is not _ABSENT}, end
            else:
                stack.pop()
                if stack:
                    self._retry()

    def _unordered(self, part: Part, position: int) -> _Matches:
        plans: dict[str, Plan] = {}
        while position < len(self._tags):
            for name, field in part.fields.items():
                # The items of an untagged list may lie between other elements.
                repeats = field.role == "group" and field.is_list
                if name in plans and not repeats:
                    continue
                matches = self._match(field.item if repeats else field, position)
                plan, end = next(matches, (None, position))
                if end > position:
                    position = end
                    if repeats:
                        plans.setdefault(name, []).append(plan)
                    else:
                        plans[name] = plan
                    break
            else:
                break
        for name in [each for each in part.fields if each not in plans]:
            empty = [plan for plan, end in self._field(part, name, position) if end == position]
            if not empty:
                return
            if empty[0] is not _ABSENT:
                plans[name] = empty[0]
        yield plans, position


class _Items:
    """The plans of a list's items. Most such lists are only tried, so none is built until read."""

    def __init__(self, chain: _Chain) -> None:
        self._chain = chain

    def __iter__(self) -> Iterator[Plan]:
        plans, chain = [], self._chain
        while chain:
            plan, chain = chain
            plans.append(plan)
        return reversed(plans)


def _takes(part: Part, tag: str) -> bool:
    if part.role == "element":
        return tag == part.tag
    return part.instructions.wildcard_allows(split_name(tag)[0])
