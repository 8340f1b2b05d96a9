"""Rewrites a pattern in forms that spare it from backtracking."""

from pyttcn.dsl.patterns.syntax import (
    ANY_CHARACTER,
    ANY_STRING,
    Boundary,
    Characters,
    Group,
    Part,
    Repetition,
    Search,
)


def simplified(alternatives: list[list[Part]]) -> Group:
    """The whole pattern as one group, with the same groups inside."""
    return Group([_sequence(each) for each in alternatives])


def _sequence(parts: list[Part]) -> list[Part]:
    runs: list[list[Part]] = [[]]  # What stands before, between and after the stars.
    for part in map(_unrepeated, parts):
        if isinstance(part, Repetition) and part.part == ANY_CHARACTER and part.most is None:
            if part.least:
                runs[-1].append(Repetition(ANY_CHARACTER, part.least, part.least))
            runs.append([])
        else:
            runs[-1].append(_inside(part))
    found = runs[0]
    for run in filter(None, runs[1:-1]):
        # Between two stars the first occurrence is as good as any, so no other is tried.
        shortest = _shortest(run)
        found += [ANY_STRING, *run] if shortest is None else [Search(shortest)]
    return [*found, ANY_STRING, *runs[-1]] if len(runs) > 1 else found


def _inside(part: Part) -> Part:
    if isinstance(part, Repetition):
        return part._replace(part=_inside(part.part))
    return simplified(part.alternatives) if isinstance(part, Group) else part


def _shortest(run: list[Part]) -> list[Part] | None:
    """A run of one fixed width that serves as well between two stars, if there is one."""
    fixed: list[Part] = []
    for index, part in enumerate(run):
        if isinstance(part, Characters | Boundary):
            fixed.append(part)
        elif (
            isinstance(part, Repetition)
            and isinstance(part.part, Characters)
            # At either end, the star takes what is above the least count.
            and (part.least == part.most or index in (0, len(run) - 1))
        ):
            fixed.append(Repetition(part.part, part.least, part.least))
        else:
            return None
    return fixed


def _unrepeated(part: Part) -> Part:
    """Undo a repetition of what is already repeated without limit, such as `*+` or `(a+)+`."""
    if not isinstance(part, Repetition) or part.most == 0:
        return part
    inner = _unrepeated(part.part)
    if inner == ANY_STRING:
        return inner
    if part.least <= 1 and _absorbs_itself(inner):
        return inner if part.least else Repetition(inner, 0, 1)
    return Repetition(inner, part.least, part.most)


def _absorbs_itself(part: Part) -> bool:
    """Whether two matches in a row are always one match too."""
    if isinstance(part, Group) and len(part.alternatives) == 1:
        parts = part.alternatives[0]
        if len(parts) == 1:
            return _absorbs_itself(parts[0])
        return ANY_STRING in parts
    return isinstance(part, Repetition) and part.most is None
