"""One side of a test case: the test itself, or its stand-in. They share only the network."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

from pyttcn.dsl.modules.libraries import hidden
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.events import Events, Logged, Moment
from pyttcn.interpreter.plugins import validation
from pyttcn.interpreter.plugins.discovery import SUITES_OWN
from pyttcn.interpreter.runtime import connections, outboxes
from pyttcn.interpreter.runtime.component import KILLED, Component, Stop
from pyttcn.interpreter.runtime.scheduler import Scheduler
from pyttcn.interpreter.values.types import Type

if TYPE_CHECKING:
    from random import Random

    from pyttcn.interpreter.network.clock import Clock
    from pyttcn.interpreter.network.contract import Network
    from pyttcn.interpreter.plugins.contract import Environment, Load, Violation
    from pyttcn.interpreter.runtime.testcase import Run

MOST_COMPONENTS = 50_000
_SPARE_BYTES = 128 << 20


class Side:
    """It is the `plugin.Environment`."""

    load: Load | None = None

    def __init__(self, run: Run, role: str, main: Type, system: Type) -> None:
        self.run = run
        self.role = role
        """mtc, sut or control: the name of its first component."""
        self.scheduler: Scheduler = run.scheduler
        self.events: Events = run.events
        self.shared: dict[str, Any] = {}
        self.callbacks_at_end: list[Callable[[], object]] = [self._flush]
        self.parallel: dict[Component, None] = {}
        """The parallel components that are alive."""
        self.created = 0
        self.running = 0
        self.has_finished_one = False
        """Whether a component that is gone ended its behaviour by itself."""
        self.root: Component = Component(self, main, role)
        self.system: Component = Component(self, system, "system")

    def equip(self, component: Component) -> None:
        """Give a new component the ports, and unless it is the system the rest, of its type."""
        names = self.scheduler.names
        before = names["me"], names["own"]
        names["me"], names["own"] = component, component.own
        try:
            for ports, others in component.type.initialisers:
                ports()
                if component is not self.system:
                    others()
        finally:
            names["me"], names["own"] = before

    def add(self, of: Type, name: str | None, keeps_alive: bool) -> Component:
        if len(self.parallel) >= MOST_COMPONENTS:
            raise RunError(f"there can be at most {MOST_COMPONENTS} components at once")
        self.created += 1
        if len(self.parallel) % 512 == 511 and not _has_spare_memory():
            raise RunError(f"there is not enough memory for over {len(self.parallel)} components")
        label = f"{name or of.short_name}({self.created})"
        component = Component(self, of, label, keeps_alive=keeps_alive)
        self.parallel[component] = None
        component.before_its_turn(self.equip)
        return component

    def everyone(self) -> list[Component]:
        return [self.root, *self.parallel]

    def note_started(self, component: Component) -> None:
        self.running += component is not self.root

    def note_ended(self, component: Component, was_running: bool) -> None:
        if component is self.root:
            self.run.note_root_ended(self)
            return
        self.running -= was_running
        if component.state is KILLED:
            del self.parallel[component]
            self.has_finished_one |= was_running and not component.was_stopped
            outboxes.note_unread(component)
            connections.release(component)
        self.root.wake()

    def end_from(self, component: Component) -> NoReturn:
        """A component ends its whole side, itself included."""
        if self.role != "sut":
            component.leave()
        for other in self.everyone():
            if other is not component:
                other.interrupt(kill=True)
        component.interrupt(kill=True)
        raise Stop

    def close(self) -> None:
        for component in reversed(self.everyone()):
            component.interrupt(kill=True)
        connections.release(self.root)

    def _flush(self) -> None:
        outboxes.flush(self)

    def require_test(self, operation: str) -> None:
        if self.role == "control":
            raise RunError(f"{operation} needs a test component, and no test case is running")

    def require_root(self, component: Component, operation: str) -> None:
        self.require_test(operation)
        if component is not self.root:
            raise RunError(f"only the MTC can use {operation}")

    def moment(self, component: Component) -> Moment:
        return Moment(self.run.elapsed(), component.name, self.role == "sut")

    # ---- For plug-ins

    @property
    def clock(self) -> Clock:
        return self.scheduler.clock

    @cached_property
    def network(self) -> Network:
        return self.run.network_of(self)

    @cached_property
    def random(self) -> Random:
        return self.run.new_random(self.role)

    @property
    def lasting(self) -> dict[str, Any]:
        return self.run.program.lasting[self.role]

    @property
    def tables(self) -> tuple[str, ...]:
        return self.run.settings.data

    @property
    def allows_commands(self) -> bool:
        return self.run.settings.allow_commands

    def type(self, name: str) -> Type:
        """Of two types with one name, the suite's own plug-in means the user's."""
        found = self.run.program.types_named(name) or [name]
        return self.run.program.type(found[0 if _calling_module() == SUITES_OWN else -1])

    def log(self, text: str) -> None:
        self.events.emit(Logged(self.moment(self.root), str(text), "adapter"))

    def given_parameter(self, name: str) -> Any:
        """As with types, a plug-in means the parameter on its own side of the library."""
        program, caller = self.run.program, _calling_module()
        module, dot, rest = name.partition(".")
        if hidden(module) + dot + rest in program.names and (
            caller != SUITES_OWN or name not in program.names
        ):
            module = hidden(module)
        if caller.startswith("pyttcn.") and module not in program.libraries:
            return None
        return program.given.get(module + dot + rest)

    @property
    def host(self) -> Environment:
        return self.load.environment if self.load else self

    @property
    def is_reported(self) -> bool:
        return not (self.role == "sut" and self.run.settings.sut)

    def report(self, violation: Violation) -> None:
        if wrong := validation.wrong_violation(violation):
            raise RunError(f"a plug-in reported a wrong violation: {wrong}")
        if self.is_reported:
            self.run.violations.add(self, violation)

    def report_figures(self, title: str, row: Mapping[str, str | float]) -> None:
        if self.is_reported:
            self.run.figures.add(title, row)

    def at_end(self, callback: Callable[[], object]) -> None:
        self.callbacks_at_end.append(callback)


def _calling_module() -> str:
    """Of the plug-in that called a method of its environment."""
    return str(sys._getframe(2).f_globals.get("__name__"))


def _has_spare_memory() -> bool:
    """Running out in the middle of a switch between greenlets could not be explained any more."""
    import mmap

    try:
        mmap.mmap(-1, _SPARE_BYTES).close()
    except (OSError, MemoryError):
        return False
    return True
