"""Loads examples/interop with calls, beside SIPp, and prints CPU time and memory.

    python benchmarks/calls.py [ROUNDS]

A call is INVITE, 180, 200, ACK, BYE, 200 over UDP on loopback. CPU time is user plus system, less
that of a run with one call, so start-up is not in it. Memory is the process's peak. A lost call
ends the benchmark. The rows on memory take long and hardly vary, so they are run once.
The SIP monitor is off, except in the row that names it.
Needs Linux and Debian's sip-tester.
"""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import NamedTuple

INTEROP = Path(__file__).absolute().parents[1] / "examples" / "interop"
TTCN = str(Path(sys.executable).absolute().with_name("ttcn"))
HOST = "127.0.0.1"
PATIENCE = 300


class Load(NamedTuple):
    calls: int
    parallel: int = 1
    rate: int = 0
    """Calls a second; 0 is as fast as they go."""
    hold: float = 0.0
    """Seconds."""
    sip_monitor: str = "off"


class Cost(NamedTuple):
    seconds: float
    megabytes: float


TIMED = {
    "one at a time, at most 200 a second": Load(500, 1, 200),
    "up to 100 at once, 1,000 a second": Load(3_000, 100, 1_000),
    "the same, with the monitor on": Load(3_000, 100, 1_000, sip_monitor="warn"),
}
HELD = Load(5_000, 5_000, 500, 18.0)
LINES = 50
"""For the long runs. One call at a time mostly waits for SIPp, and would take several minutes."""


class Program:
    def __init__(self, *command: object) -> None:
        self.command = [str(each) for each in command]
        self.began = time.monotonic()
        self.log = tempfile.TemporaryFile("w+", errors="replace")  # noqa: SIM115 (see `running`)
        self.process = subprocess.Popen(
            self.command, stdin=subprocess.DEVNULL, stdout=self.log, stderr=subprocess.STDOUT
        )

    def wait_for_port(self, port: int) -> None:
        deadline = time.monotonic() + PATIENCE
        while f":{port:04X} " not in Path("/proc/net/udp").read_text():
            if self.process.poll() is not None or time.monotonic() > deadline:
                sys.exit(f"{' '.join(self.command)} does not listen:\n{self.output()}")
            time.sleep(0.02)

    def cost(self) -> Cost:
        """Waits for its end. Both tools end with 0 only if every call was good."""
        _, status, usage = os.wait4(self.process.pid, 0)
        self.process.returncode = os.waitstatus_to_exitcode(status)
        if self.process.returncode:
            sys.exit(f"{' '.join(self.command)} failed:\n{self.output()}")
        return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)

    def output(self) -> str:
        self.log.seek(0)
        return self.log.read()[-4000:]


@contextmanager
def running(*command: object) -> Iterator[Program]:
    program = Program(*command)
    with program.log, program.process:
        try:
            yield program
        finally:
            program.process.kill()


def free_port() -> int:
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind((HOST, 0))
        return int(probe.getsockname()[1])


def sipp(scenario: str, port: int) -> list[object]:
    # Its usual socket buffer of 64 kB drops a burst.
    limits = ["-buff_size", 4 << 20, "-timeout", PATIENCE, "-timeout_error"]
    return ["sipp", "-sn", scenario, "-i", HOST, "-ci", HOST, "-p", port, "-nostdin", *limits]


def ttcn(script: str, **parameters: object) -> list[object]:
    given = [f"-ppx_{name}={value}" for name, value in parameters.items()]
    return [TTCN, "run", INTEROP / script, "--timeout", PATIENCE, *given]


def sipp_caller(load: Load, remote: str) -> list[object]:
    pace = ["-l", load.parallel, "-r", load.rate, "-d", round(load.hold * 1000)]
    return [*sipp("uac", free_port()), "-m", load.calls, *pace, remote]


def our_caller(load: Load, remote: str) -> list[object]:
    return ttcn("caller.ttcn", remote=remote, **load._asdict())


def calls_end(caller: Program, load: Load) -> Cost:
    cost = caller.cost()
    # Within twice the hold, the last call was set up before the first one ended.
    if load.hold and time.monotonic() - caller.began >= 2 * load.hold:
        sys.exit(f"the {load.calls} calls were too slow to be held at once:\n{caller.output()}")
    return cost


def calling(load: Load, *, with_sipp: bool = False) -> Cost:
    """What a caller spends against a fresh `sipp -sn uas`."""
    port = free_port()
    with running(*sipp("uas", port)) as peer:
        peer.wait_for_port(port)
        with running(*(sipp_caller if with_sipp else our_caller)(load, f"{HOST}:{port}")) as caller:
            return calls_end(caller, load)


def answering(load: Load) -> Cost:
    """What our callee spends against `sipp -sn uac`."""
    port = free_port()
    given = {"local": f"{HOST}:{port}", "calls": load.calls, "sip_monitor": load.sip_monitor}
    with running(*ttcn("callee.ttcn", **given)) as callee:
        callee.wait_for_port(port)
        with running(*sipp_caller(load, f"{HOST}:{port}")) as peer:
            calls_end(peer, load)
        return callee.cost()


def microseconds_a_call(load: Load, *, with_sipp: bool = False) -> float:
    one, many = (calling(each, with_sipp=with_sipp) for each in (load._replace(calls=1), load))
    return (many.seconds - one.seconds) / (load.calls - 1) * 1e6


def spread(values: list[float], digits: int = 0) -> str:
    return f"{median(values):.{digits}f} ({min(values):.{digits}f} to {max(values):.{digits}f})"


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def main(rounds: int) -> None:
    calling(Load(1))  # fills the cache
    print("| CPU for a call | `sipp -sn uac`, µs | `caller.ttcn`, µs | Ratio |\n|---|---|---|---|")
    for title, load in TIMED.items():
        theirs, ours = [], []
        for _ in range(rounds):
            theirs.append(microseconds_a_call(load, with_sipp=True))
            ours.append(microseconds_a_call(load))
        ratios = [one / other for one, other in zip(ours, theirs, strict=True)]
        print_row(title.capitalize(), spread(theirs), spread(ours), spread(ratios, 1))
    print("\n| Load | Peak memory |\n|---|---|")
    answering(Load(1, rate=100))  # fills the cache, since compiling takes memory too
    for script, measure in (("caller.ttcn", calling), ("callee.ttcn", answering)):
        title = f"`{script}`, {HELD.calls:,} calls held at once, none lost"
        print_row(title, f"{measure(HELD).megabytes:.0f} MB")
    few, many = (calling(Load(calls, LINES)).megabytes for calls in (10_000, 100_000))
    title = f"`caller.ttcn`, 100,000 calls against 10,000, in a row on {LINES} lines"
    print_row(title, f"{many:.0f} MB against {few:.0f} MB: {many / few:.2f}x")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 3)
