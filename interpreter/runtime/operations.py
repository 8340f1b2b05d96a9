"""What the running component does to itself, to its defaults and to several others at once."""

from collections.abc import Callable, Iterator
from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.runtime.component import INACTIVE, Behaviour, Component
from pyttcn.interpreter.runtime.snapshot import Default, Site
from pyttcn.interpreter.runtime.timers import checked_duration
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import bound

_THIS_HOST = ("localhost", "127.0.0.1", "::1", "")


def usable(reference: Any) -> Any:
    if reference is None:
        raise RunError("null is used where a value is needed")
    return reference if type(reference) is Component else bound(reference)


def create(me: Component, of: Type, name: str | None, host: str | None, alive: bool) -> Component:
    me.side.require_test("create")
    _require_this_host(host)
    return me.side.add(of, bound(name), alive)


def _require_this_host(host: str | None) -> None:
    if host is not None and host not in _THIS_HOST:
        import socket

        if host != socket.gethostname():
            raise RunError(f"the host {host} is not this one; every component runs here")


def get_mtc(me: Component) -> Component:
    me.side.require_test("mtc")
    return me.side.root


def get_system(me: Component) -> Component:
    me.side.require_test("system")
    return me.side.system


def stop_all(me: Component, kill: bool) -> None:
    me.side.require_root(me, "all component")
    for component in list(me.side.parallel):
        component.was_stopped = True
        component.interrupt(kill=kill)


def ask_components(me: Component, quantifier: str, operation: str, *site: Site) -> bool:
    """Clauses 21.3.5 to 21.3.8. Components that were killed are only counted."""
    side = me.side
    side.require_root(me, f"{quantifier} component")
    killed = side.created - len(side.parallel)
    if (quantifier, operation) == ("all", "running"):
        resting = (
            e for e in side.parallel if not (e.running() or e.state is INACTIVE or e.was_stopped)
        )
        return not side.has_finished_one and not any(resting)
    answer = {
        ("any", "running"): side.running > 0,
        ("any", "alive"): bool(side.parallel),
        ("all", "alive"): killed == 0,
        ("any", "killed"): killed > 0,
        ("all", "killed"): not side.parallel,
        ("all", "done"): side.running == 0,
    }.get((quantifier, operation))
    if answer is None:
        answer = killed > 0 or any(not (e.running() or e.state is INACTIVE) for e in side.parallel)
    if site and not answer:
        state = f"{side.running} of {side.created} components are running"
        me.tried.append((state, site[0], None, None, None))
    return answer


def any_from(array: Any, of: Type, index: Any, operation: str, *arguments: Any) -> bool:
    """Ask each port, timer or component in turn; `index` gets where the first agrees."""
    for path, item in list(_flattened(array, of, ())):
        if item is not None and getattr(item, operation)(*arguments):
            if index is not None:
                index[0] = list(path) if path[1:] else path[0]
            return True
    return False


def _flattened(
    value: Any, of: Type, path: tuple[int, ...]
) -> Iterator[tuple[tuple[int, ...], Any]]:
    if of.kind not in ("array", "record of"):
        yield path, bound(value)
        return
    for position, each in enumerate(value, of.first_index):
        yield from _flattened(each, of.element, (*path, position))


def activate(me: Component, behaviour: Behaviour) -> Default:
    return activate_altstep(me, behaviour.function, behaviour.arguments)


def activate_altstep(
    me: Component, altstep: Callable[..., int], arguments: tuple[Any, ...]
) -> Default:
    default = Default(altstep, arguments)
    me.defaults = (default,) + me.defaults  # noqa: RUF005 (twice as fast)
    return default


def deactivate(me: Component, default: Default | None) -> None:
    defaults = me.defaults
    if type(default) is Default and default in defaults:
        place = defaults.index(default)
        me.defaults = defaults[:place] + defaults[place + 1 :]
    elif bound(default) is not None:
        raise RunError(f"the {default} is not active in {me}")


def deactivate_all(me: Component) -> None:
    me.defaults = ()


def execute(me: Component, behaviour: Behaviour, limit: float | None, host: str | None) -> str:
    run_testcase = me.side.run.execute
    if run_testcase is None:
        raise RunError("execute can be used only while no test case is running")
    _require_this_host(host)
    return run_testcase(behaviour, None if limit is None else checked_duration(limit))


def rnd(me: Component, seed: float | None = None) -> float:
    """C.6.1: a seed starts the component's sequence again."""
    if me.random is None:
        me.random = me.side.run.new_random(f"{me.side.role} {me.name}")
    if seed is not None:
        if seed - seed != 0:
            raise RunError("the seed of rnd must be a finite number")
        me.random.seed(repr(seed))
    return me.random.random()


def testcase_name(me: Component) -> str:
    return "" if me.side.role == "control" else me.side.run.name.rpartition(".")[2]


def host(me: Component, kind: str = "Ipv4orIPv6") -> str:
    """C.6.3. Listeners bind to loopback unless told otherwise, so that is this host's address."""
    addresses = {"ipv4oripv6": "127.0.0.1", "ipv4": "127.0.0.1", "ipv6": "::1"}
    if bound(kind).lower() not in addresses:
        raise RunError(f"hostid takes Ipv4orIPv6, Ipv4 or Ipv6, not {kind}")
    return addresses[kind.lower()]


def set_encode(me: Component, of: Type, encoding: str) -> None:
    me.encodings[of.identity] = encoding
