"""Loads plug-ins, and turns their exceptions into errors that name the plug-in."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from functools import cache
from types import FrameType, ModuleType
from typing import Any

from greenlet import GreenletExit

from pyttcn.dsl.modules.libraries import entry_points
from pyttcn.interpreter.errors import RunError

SUITES_OWN = "ttcn_plugin"
"""The Python module that a configuration's `plugin` becomes."""
_INTERPRETER = "pyttcn.interpreter."
_ASYNCHRONOUS = 0x20 | 0x80 | 0x200
"""The code flags of a generator, a coroutine and an asynchronous generator."""


class PluginFile:
    """The Python file that a configuration names. It first runs when a test needs a plug-in."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._whole_path = os.path.abspath(path)
        self._module: ModuleType | None = None

    def get(self, name: str) -> Any:
        if self._module is None:
            with errors_of(f"the plug-in {self.path}"):
                self._module = import_file(self._whole_path, SUITES_OWN)
        return vars(self._module).get(name)


def import_file(path: str, name: str) -> ModuleType:
    """Under a name of its own, so that a suite's http.py does not replace Python's."""
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = path
    with open(path, "rb") as file:
        code = compile(file.read(), path, "exec", dont_inherit=True)
    exec(code, vars(module))
    return module


@cache
def load(group: str, name: str) -> Any:
    """The object of an entry point of `pyttcn.GROUP`, or None."""
    target = entry_points(group).get(name)
    if target is None:
        return None
    from pkgutil import resolve_name

    with errors_of(f"the plug-in {target}"):
        return resolve_name(target)


def find_class(group: str, name: str, base: type, file: PluginFile | None) -> Any:
    """An adapter or a codec, or None. The suite's own file comes before what is installed."""
    found = file.get(name) if file else None
    if isinstance(found, type) and issubclass(found, base):
        return found
    found = load(group, name) or found
    if found is not None and not (isinstance(found, type) and issubclass(found, base)):
        raise RunError(f"the {group[:-1]} {name} is no subclass of {base.__name__}: {found!r}")
    return found


def is_standard(module: str) -> bool:
    """Whether the standard library has the external functions of a module of this name."""
    return entry_points("functions").get(module, "").startswith("pyttcn.")


def find_function(module: str, name: str, file: PluginFile | None) -> Callable[..., Any] | None:
    found = file.get(name) if file else None
    if found is None:
        with errors_of(f"the external function {module}.{name}"):
            found = getattr(load("functions", module), name, None)
            # An entry that ends in * is for functions whose names start so, in any module.
            for each in entry_points("functions") if found is None else ():
                if each.endswith("*") and name.startswith(each[:-1]):
                    found = found or getattr(load("functions", each), name, None)
    require_plain(f"the external function {module}.{name}", found)
    return found


def require_plain(plug_in: str, function: Any) -> None:
    """Calling any other kind of function would seem to succeed, and do nothing."""
    if getattr(getattr(function, "__code__", None), "co_flags", 0) & _ASYNCHRONOUS:
        raise RunError(f"{plug_in} must be a plain function, with no async and no yield")


class errors_of:
    """Blames a plug-in for what is raised inside. A generator would cost each `map` far more."""

    def __init__(self, plug_in: str) -> None:
        self._plug_in = plug_in

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if error is not None and not is_own(error):
            raise blame(self._plug_in, error) from error


def is_own(error: BaseException) -> bool:
    """Whether it goes through a plug-in as it is: a worded error, or the end of a run."""
    if isinstance(error, Exception):
        return isinstance(error, RunError)
    if isinstance(error, KeyboardInterrupt | GreenletExit):
        return True
    # A signal's handler raises it on top of the plug-in's frames.
    raiser = [_module(frame) for frame, _ in _frames(error)[-1:]]
    is_from_signal = any(each.startswith(f"{_INTERPRETER}frontends.cli.") for each in raiser)
    return is_from_signal or type(error).__module__.startswith(_INTERPRETER)


def blame(plug_in: str, error: BaseException) -> RunError:
    """Names the deepest line of the plug-in's own package, rather than one in a library."""
    theirs = _theirs(error)
    package = _module(theirs[0][0]).partition(".")[0] if theirs else ""
    own = [each for each in theirs if _module(each[0]).partition(".")[0] == package]
    where = f" at {own[-1][0].f_code.co_filename}:{own[-1][1]}" if own else ""
    try:
        words = str(error)
    except Exception:
        words = ""
    if isinstance(error, SyntaxError) and error.filename and not own:
        where, words = f" at {error.filename}:{error.lineno}", error.msg
    text = f"{plug_in} raised {type(error).__name__}{where}" + f": {words}" * bool(words)
    if os.environ.get("PYTTCN_TRACEBACK"):
        from traceback import format_exception

        text += "\n" + "".join(format_exception(error)).rstrip()
    return RunError(text)


def blame_callback(error: BaseException) -> RunError:
    """The clock and the network do not know whose callbacks they run, but the traceback does."""
    from pyttcn.interpreter.plugins.contract import Adapter

    theirs = [frame for frame, _ in _theirs(error)]
    for owner in (frame.f_locals.get("self") for frame in theirs):
        if isinstance(owner, Adapter) and (name := getattr(vars(owner).get("port"), "name", "")):
            return blame(name, error)
    if not theirs:
        return blame("a plug-in's callback", error)
    module = _module(theirs[0])
    name = os.path.basename(theirs[0].f_code.co_filename) if module == SUITES_OWN else module
    return blame(f"the plug-in {name}", error)


def _frames(error: BaseException) -> list[tuple[FrameType, int]]:
    """With their lines, from the outside in."""
    frames, trace = [], error.__traceback__
    while trace:
        frames.append((trace.tb_frame, trace.tb_lineno))
        trace = trace.tb_next
    return frames


def _theirs(error: BaseException) -> list[tuple[FrameType, int]]:
    """The frames that are neither the interpreter's nor Python's own."""
    return [
        each
        for each in _frames(error)
        for module in [_module(each[0])]
        if module
        and not module.startswith(_INTERPRETER)
        and module.partition(".")[0] not in sys.stdlib_module_names
    ]


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__", ""))
