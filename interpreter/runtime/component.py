"""A test component and its life (clause 21.3, annex F.1)."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

from greenlet import getcurrent

from pyttcn.dsl.modules.libraries import as_written, hidden
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.runtime.snapshot import Site, Waiter
from pyttcn.interpreter.runtime.timer_table import TimerTable
from pyttcn.interpreter.values.parts import element
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import UNBOUND

if TYPE_CHECKING:
    from random import Random

    from pyttcn.interpreter.runtime.ports import Port
    from pyttcn.interpreter.runtime.side import Side

INACTIVE, RUNNING, STOPPED, KILLED = "inactive", "running", "stopped", "killed"


class Stop(BaseException):
    """Unwinds a behaviour that is stopped. `@try` does not catch it."""


class Theirs(NamedTuple):
    """An argument that the started component evaluates."""

    cell: Any


class Behaviour(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    cells: tuple[tuple[int, str], ...] = ()
    """Which arguments are references, and whether each is in, out or inout."""
    is_altstep: bool = False

    def call(self) -> Any:
        """A call with `*` takes more of the C stack, which every waiting component must keep."""
        return self.function(*self.arguments) if self.arguments else self.function()

    def detached(self) -> Behaviour:
        """With copies in place of references, since components share no variable."""
        arguments = list(self.arguments)
        for index, direction in self.cells:
            arguments[index] = [UNBOUND if direction == "out" else arguments[index][0]]
        return self._replace(arguments=tuple(arguments))


class _LibrarysView:
    """The members of a component in which the user's hide some of a library's."""

    def __init__(self, own: dict[str, Any], hidden_names: frozenset[str]) -> None:
        self._own = own
        self._keys = {name: hidden(name) for name in hidden_names}

    def __getitem__(self, name: str) -> Any:
        return self._own[self._keys.get(name, name)]

    def __setitem__(self, name: str, value: Any) -> None:
        self._own[self._keys.get(name, name)] = value


class Component(Waiter):
    def __init__(self, side: Side, of: Type, name: str, *, keeps_alive: bool = False) -> None:
        super().__init__(side.scheduler)
        self.side = side
        self.type = of
        if of.hidden_members:
            self.of_library = _LibrarysView(self.own, of.hidden_members)
        self.name = name
        self.keeps_alive = keeps_alive
        self.state = INACTIVE
        self.verdict = "none"
        self.ports: list[Port] = []
        self.watchers: list[Component] = []
        self.result: Any = UNBOUND
        self.has_returned = False
        self.was_stopped = False
        """By another component."""
        self.encodings: dict[str, str] = {}
        self.random: Random | None = None
        self.timers = TimerTable()
        # What the last operation found, for its redirects.
        self.ended_verdict = "none"
        self.call_result: Any = UNBOUND
        self.call_timed_out = False

    def __str__(self) -> str:
        return self.name

    def port(self, name: str, *indices: int) -> Port:
        name = name if name in self.type.ports else as_written(name)
        found = self.own.get(name)
        if name not in self.type.ports:
            raise RunError(
                f"{self} is of the type {self.type.short_name}, which has no port {name}"
            )
        of = self.type.ports[name]
        for index in indices:
            found, of = element(found, index, of), of.element
        if of.kind != "port":
            raise RunError(f"{name} of {self} is an array of ports: give an index")
        return found  # type: ignore[return-value]

    # ---- Starting and ending

    def start(self, behaviour: Behaviour) -> None:
        self._require_parallel("start")
        if self.state is RUNNING:
            raise RunError(f"{self} is already running")
        if self.state is KILLED:
            hint = "" if self.keeps_alive else "; create it with alive to start it more than once"
            raise RunError(f"{self} has ended and cannot be started{hint}")
        self.launch(behaviour.detached() if behaviour.cells else behaviour)

    def launch(self, behaviour: Behaviour) -> None:
        self.state, self.has_returned, self.was_stopped = RUNNING, False, False
        self.side.note_started(self)
        self.greenlet = self.scheduler.greenlet_for(self, lambda: self._run(behaviour))
        self.scheduler.ready.append(self)

    def _run(self, behaviour: Behaviour) -> bool:
        try:
            arguments = behaviour.arguments
            if Theirs in map(type, arguments):
                arguments = tuple(e.cell[0] if type(e) is Theirs else e for e in arguments)
            if behaviour.is_altstep:
                self.run_altstep(behaviour.function, arguments)
            else:
                self.result = behaviour.function(*arguments)
            self.has_returned = True
        except Stop:
            pass
        except Exception as error:
            self.side.run.fail_by(error, self)
        if self.state is RUNNING:
            self._end(kill=False)
        return self.scheduler.release()

    def _end(self, *, kill: bool) -> None:
        was_running = self.state is RUNNING
        self.state = KILLED if kill or not self.keeps_alive else STOPPED
        self.forget_waiting()
        self.side.note_ended(self, was_running)
        for watcher in self.watchers:
            watcher.wake()
        self.watchers.clear()

    def interrupt(self, *, kill: bool) -> None:
        """End the behaviour, and with `kill` the component. Its own does not come back."""
        if self.state is KILLED or (self.state is not RUNNING and self.keeps_alive and not kill):
            return
        running = self.greenlet
        self._end(kill=kill)
        if running is getcurrent():
            raise Stop
        if running and "task" not in vars(running):  # Else it has not begun.
            running.parent = getcurrent()
            running.throw(Stop)

    def stop(self) -> None:
        self._end_by_order(kill=False)

    def kill(self) -> None:
        self._end_by_order(kill=True)

    def _end_by_order(self, *, kill: bool) -> None:
        if self is self.side.system:
            raise RunError("the system is not a component that can be stopped")
        if self is self.side.root and self.greenlet is not getcurrent():
            self.side.end_from(current_component())
        self.was_stopped = self.greenlet is not getcurrent()
        self.interrupt(kill=kill)

    # ---- Asking

    def _require_parallel(self, operation: str) -> None:
        if self is self.side.root or self is self.side.system:
            raise RunError(f"{operation} is for a parallel test component, not for {self}")

    def running(self) -> bool:
        return self.state is RUNNING

    def alive(self) -> bool:
        return self.state is not KILLED

    def done(self, site: Site) -> bool:
        return self._has_reached(site, "done", self.state is STOPPED or self.state is KILLED)

    def killed(self, site: Site) -> bool:
        return self._has_reached(site, "killed", self.state is KILLED)

    def _has_reached(self, site: Site, operation: str, reached: bool) -> bool:
        self._require_parallel(operation)
        asking: Component = self.scheduler.names["me"]
        if reached:
            asking.ended_verdict = self.verdict
        else:
            asking.tried.append((self, site, None, None, None))
            if asking not in self.watchers:
                self.watchers.append(asking)
        return reached

    def call(
        self, behaviour: Behaviour, limit: float | None, catches_timeout: bool, catches_stop: bool
    ) -> bool:
        """Clause 21.3.10. True if the behaviour ran to its end."""
        from pyttcn.interpreter.runtime.timers import call_timer

        caller, detached = current_component(), behaviour.detached()
        self.start(detached._replace(cells=()))
        timer = None if limit is None else call_timer(limit)
        site = (str(self), 0, 0, f"{self}.call")
        caller.snapshot()
        caller.call_timed_out = False
        while not self.done(site):
            if timer and timer.timeout(site):
                if not catches_timeout:
                    raise RunError(f"the call of {self} took longer than {limit} s")
                self.stop()
                caller.call_timed_out = True
                return False
            caller.wait(False)
            caller.snapshot()
        if not self.has_returned and not catches_stop:
            raise RunError(f"{self} was stopped before the call returned")
        for index, direction in behaviour.cells if self.has_returned else ():
            if direction != "in":
                behaviour.arguments[index][0] = detached.arguments[index][0]
        caller.call_result = self.result
        return self.has_returned

    def run_aside(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Call a function as this component, from a callback or another's turn. It cannot wait."""
        names, running = self.scheduler.names, getcurrent()
        before = names["me"], names["own"], getattr(running, "component", None)
        names["me"], names["own"], vars(running)["component"] = self, self.own, self
        self.frozen += 1
        try:
            return function(*arguments)
        except Exception as error:
            if before[2] is not None:
                raise
            self.side.run.fail_by(error, self)
            raise RunError("a function of a port has failed") from None
        finally:
            self.frozen -= 1
            names["me"], names["own"], vars(running)["component"] = before
            if before[2] is None:
                del vars(running)["component"]

    def leave(self) -> NoReturn:
        """End this behaviour because the test case is over."""
        self.side.run.finish()
        raise Stop


def current_component() -> Component:
    component: Component | None = getattr(getcurrent(), "component", None)
    if component is None:
        raise RunError("no test component is running")
    return component
