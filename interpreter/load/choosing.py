"""Which test case a load runs."""

from collections.abc import Sequence

from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.runtime.program import Routine
from pyttcn.interpreter.session.execution import Session

_MOST_NAMED = 6


def rows_to_run(session: Session, modules: Sequence[str], patterns: Sequence[str]) -> list[Routine]:
    """One test case, once for each row of its table if it has one."""
    patterns = patterns or ([] if session.settings.data else ["*"])
    routines = session.plan(modules, patterns)
    names = list(dict.fromkeys(each.name.partition(".")[2] for each in routines))
    if not routines:
        raise session.nothing_to_run(modules, patterns)
    if len({each.name for each in routines}) > 1:
        listed = ", ".join(names[:_MOST_NAMED]) + ", ..." * (len(names) > _MOST_NAMED)
        raise UsageError(f"a load runs one test case; choose among {listed} with -k")
    if judgement := session.deselected(routines[0]):
        raise UsageError(f"nothing to run: {names[0]}: {judgement.reason}")
    for each in routines:
        session.arguments_of(each, None)
    return routines
