"""Loads plug-ins by entry point, and answers for their exceptions."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from pyttcn.dsl.libraries import entry_points
from pyttcn.interpreter.errors import RunError


@cache
def load(group: str, name: str) -> Any:
    """The object of an entry point of `pyttcn.GROUP`, or None."""
    target = entry_points(group).get(name)
    if target is None:
        return None
    from pkgutil import resolve_name

    with answering_for(f"the plug-in {target}"):
        return resolve_name(target)


@contextmanager
def answering_for(plug_in: str) -> Iterator[None]:
    try:
        yield
    except RunError:
        raise
    except Exception as error:
        raise blame(plug_in, error) from error


def blame(plug_in: str, error: Exception) -> RunError:
    if isinstance(error, RunError):
        return error
    trace = error.__traceback__
    while trace and trace.tb_next:
        trace = trace.tb_next
    where = f" at {trace.tb_frame.f_code.co_filename}:{trace.tb_lineno}" if trace else ""
    return RunError(f"{plug_in} raised {type(error).__name__}{where}: {error}")
