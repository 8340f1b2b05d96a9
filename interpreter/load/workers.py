"""Runs a load's generators in several processes, which report to this one."""

import multiprocessing
import signal
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.load.figures import Figures
from pyttcn.interpreter.load.generator import Generator, Report
from pyttcn.interpreter.load.plan import Orders, Plan


def run_workers(make: Callable[[Plan], Generator], plan: Plan, report: Report) -> None:
    if "fork" not in multiprocessing.get_all_start_methods():
        raise UsageError("not supported: --workers on this system; Locust can spread the load")
    context = multiprocessing.get_context("fork")
    workers: dict[Connection, multiprocessing.process.BaseProcess] = {}
    try:
        for index in range(plan.workers):
            ours, theirs = context.Pipe()
            arguments = make, plan.share(index), theirs, [*workers, ours]
            workers[ours] = context.Process(target=_work, args=arguments, daemon=True)
            workers[ours].start()
            theirs.close()
        _coordinate(list(workers), Orders(plan.rate or 0.0), report)
    finally:
        for pipe, process in workers.items():
            pipe.close()
            process.join(5)
            process.kill()


def _coordinate(pipes: list[Connection], orders: Orders, report: Report) -> None:
    # None begins before the first has its stand-in listening.
    with suppress(EOFError, OSError):
        for pipe in pipes:
            pipe.recv()
        for pipe in pipes:
            pipe.send(orders)
    seconds = 0.0
    while pipes:
        ready = wait(pipes)
        for pipe in [each for each in pipes if each in ready]:
            try:
                message = pipe.recv()
            except (EOFError, OSError):
                message = seconds, Figures()
                message[1].error = "a worker process ended before its executions had"
                pipes.remove(pipe)
            if isinstance(message, Exception):
                raise message
            if message is None:
                pipes.remove(pipe)
                continue
            seconds = max(seconds, message[0])
            if (new := report(seconds, message[1])._replace(is_last=len(pipes) == 1)) != orders:
                orders = new
                for each in pipes:
                    with suppress(OSError):
                        each.send(orders)


def _work(
    make: Callable[[Plan], Generator], plan: Plan, pipe: Connection, parents: list[Connection]
) -> None:
    for each in parents:
        each.close()
    # A terminal signals the whole group, and the parent decides what that means.
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)

    orders = Orders(0.0)

    def report(seconds: float, figures: Figures) -> Orders:
        nonlocal orders
        try:
            pipe.send((seconds, figures))
            while pipe.poll():
                orders = pipe.recv()
        except (EOFError, OSError):
            orders = orders._replace(aborts=True)
        return orders

    with suppress(EOFError, OSError):
        try:
            generator = make(plan)
            generator.prepare()
            pipe.send(None)
            orders = pipe.recv()
            generator.run(report)
            pipe.send(None)
        except UsageError as error:
            pipe.send(error)
        except Exception as error:
            pipe.send(RuntimeError(f"in a worker: {error.__cause__ or error!r}"))
