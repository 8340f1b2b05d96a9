"""Places calls beside SIPp, with examples/interop and `ttcn load`, and prints CPU time and memory.

    python benchmarks/calls.py [cpu] [refused] [held] [long] [--rounds N] [--held N] [--long N]

With no part named, it runs them all. A call is INVITE, 180, 200, ACK, BYE, 200 over UDP on
loopback. CPU time is user plus system, less that of a run with one call, so start-up is not in it.
Memory is the process's peak. A lost call ends the benchmark. The rows on memory take long and
hardly vary, so they are run once. The SIP monitor is off, except in the rows that name it.
Needs Linux and Debian's sip-tester.
"""

import argparse
import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import NamedTuple

HERE = Path(__file__).absolute().parent
EXAMPLES = HERE.parent / "examples"
TTCN = str(Path(sys.executable).absolute().with_name("ttcn"))
HOST = "127.0.0.1"
PATIENCE = 3600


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


Caller = Callable[[Load, str], list[object]]
SLOW, FAST = Load(500, 1, 200), Load(5_000, 100, 1_000)
REFUSED = Load(2_000, 2_000, 200)
RATE_OF_HELD = 500
LINES = 50
"""For the long runs. One call at a time mostly waits for SIPp, and would take much longer."""


class Program:
    def __init__(self, *command: object) -> None:
        self.command = [str(each) for each in command]
        self.began = time.monotonic()
        self.log = tempfile.TemporaryFile("w+", errors="replace")  # noqa: SIM115 (see `running`)
        self.process = subprocess.Popen(
            self.command, stdin=subprocess.DEVNULL, stdout=self.log, stderr=subprocess.STDOUT
        )

    def wait_for_port(self, port: int) -> None:
        deadline = time.monotonic() + 60
        while f":{port:04X} " not in Path("/proc/net/udp").read_text():
            if self.process.poll() is not None or time.monotonic() > deadline:
                sys.exit(f"{' '.join(self.command)} does not listen:\n{self.output()}")
            time.sleep(0.02)

    def cost(self, expected: int = 0) -> Cost:
        """Waits for its end. Both tools end with 0 only if every call was good."""
        _, status, usage = os.wait4(self.process.pid, 0)
        self.process.returncode = os.waitstatus_to_exitcode(status)
        if self.process.returncode != expected:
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
    which = ["-sf", HERE / scenario] if scenario.endswith(".xml") else ["-sn", scenario]
    return ["sipp", *which, "-i", HOST, "-ci", HOST, "-p", port, "-nostdin", *limits]


def ttcn(script: str, **parameters: object) -> list[object]:
    given = [f"-ppx_{name}={value}" for name, value in parameters.items()]
    return [TTCN, "run", EXAMPLES / "interop" / script, "--timeout", PATIENCE, *given]


def sipp_caller(load: Load, remote: str) -> list[object]:
    pace = ["-l", load.parallel, "-r", load.rate, "-d", round(load.hold * 1000)]
    return [*sipp("uac", free_port()), "-m", load.calls, *pace, remote]


def our_caller(load: Load, remote: str) -> list[object]:
    return ttcn("caller.ttcn", remote=remote, **load._asdict())


def our_load(load: Load, remote: str) -> list[object]:
    if load.hold:
        script = [HERE / "HeldCall.ttcn", f"-ppx_hold={load.hold}"]
    else:
        script = [EXAMPLES / "first_call", "-k", "tc_call", "--sut", "none"]
    pace = ["--calls", load.calls, "--limit", load.parallel, "--rate", load.rate or 1_000_000]
    return [TTCN, "load", *script, f"-ppx_phone={remote}", *pace]


def calls_end(caller: Program, load: Load) -> Cost:
    cost = caller.cost()
    # Within twice the hold, the last call was set up before the first one ended.
    if load.hold and time.monotonic() - caller.began >= 2 * load.hold:
        sys.exit(f"the {load.calls} calls were too slow to be held at once:\n{caller.output()}")
    return cost


def calling(load: Load, command: Caller) -> Cost:
    """What a caller spends against a fresh `sipp -sn uas`."""
    port = free_port()
    with running(*sipp("uas", port)) as peer:
        peer.wait_for_port(port)
        with running(*command(load, f"{HOST}:{port}")) as caller:
            return calls_end(caller, load)


def answering(load: Load) -> Cost:
    """What our callee spends against `sipp -sn uac`."""
    port = free_port()
    given = {"local": f"{HOST}:{port}", "calls": load.calls, "sip_monitor": load.sip_monitor}
    given["sip_wait"] = float(PATIENCE)  # A held call's BYE comes later than the usual limit.
    with running(*ttcn("callee.ttcn", **given)) as callee:
        callee.wait_for_port(port)
        with running(*sipp_caller(load, f"{HOST}:{port}")) as peer:
            calls_end(peer, load)
        return callee.cost()


def microseconds_a_call(load: Load, command: Caller) -> float:
    one, many = (calling(each, command) for each in (load._replace(calls=1), load))
    return (many.seconds - one.seconds) / (load.calls - 1) * 1e6


def spread(values: list[float], digits: int = 0) -> str:
    return f"{median(values):.{digits}f} ({min(values):.{digits}f} to {max(values):.{digits}f})"


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def print_head(*cells: str) -> None:
    print(f"\n| {' | '.join(cells)} |\n{'|---' * len(cells)}|", flush=True)


def ratios(ones: list[float], others: list[float]) -> str:
    return spread([one / other for one, other in zip(ones, others, strict=True)], 2)


def cpu(options: argparse.Namespace) -> None:
    runs: dict[str, tuple[Load, Caller]] = {
        "`caller.ttcn`, one at a time, 200 a second": (SLOW, our_caller),
        "`caller.ttcn`, up to 100 at once, 1,000 a second": (FAST, our_caller),
        "The same, with the monitor on": (FAST._replace(sip_monitor="warn"), our_caller),
        "`ttcn load` of `tc_call`, up to 100 at once, 1,000 a second": (FAST, our_load),
    }
    theirs: dict[int, list[float]] = {SLOW.rate: [], FAST.rate: []}
    ours: dict[str, list[float]] = {title: [] for title in runs}
    for _ in range(options.rounds):
        for load in (SLOW, FAST):
            theirs[load.rate].append(microseconds_a_call(load, sipp_caller))
        for title, run in runs.items():
            ours[title].append(microseconds_a_call(*run))
    print_head("CPU for a call", "SIPp, µs", "pyttcn, µs", "pyttcn's time / SIPp's")
    for title, (load, _) in runs.items():
        its, sipps = ours[title], theirs[load.rate]
        print_row(title, spread(sipps), spread(its), ratios(its, sipps))
    _, without, with_monitor, _ = ours.values()
    print(f"\nThe time with the monitor / without it: {ratios(with_monitor, without)}")


def refused(options: argparse.Namespace) -> None:
    port = free_port()
    with (
        tempfile.NamedTemporaryFile() as file,
        running(*sipp("not_found.xml", port), "-m", REFUSED.calls) as peer,
    ):
        peer.wait_for_port(port)
        with running(*our_load(REFUSED, f"{HOST}:{port}"), "--json", file.name) as caller:
            caller.cost(expected=1)
        peer.cost()  # It ends well only after that many calls, each with its ACK.
        report = json.loads(Path(file.name).read_text())
    print_head("`ttcn load` against a peer that answers 404", "Result")
    off = 100 * (report["rate"] / REFUSED.rate - 1)
    print_row(f"The rate, of {REFUSED.rate} a second", f"{report['rate']:.1f} ({off:+.2f}%)")
    for reason, count in report["reasons"].items():
        print_row(reason, f"{count:,} of {report['started']:,} calls")


def held(options: argparse.Namespace) -> None:
    load = Load(options.held, options.held, RATE_OF_HELD, 8.0 + 1.5 * options.held / RATE_OF_HELD)
    print_head(f"{load.calls:,} calls held at once, none lost", "Peak memory")
    for title, command in CALLERS.items():
        print_row(title, f"{calling(load, command).megabytes:.0f} MB")
    print_row("`callee.ttcn`", f"{answering(load).megabytes:.0f} MB")


def long(options: argparse.Namespace) -> None:
    counts = options.long // 10, options.long
    print_head(f"In a row, {LINES} at a time", *(f"{each:,} calls" for each in counts), "Ratio")
    for title, command in CALLERS.items():
        few, many = (calling(Load(each, LINES), command).megabytes for each in counts)
        print_row(title, f"{few:.0f} MB", f"{many:.0f} MB", f"{many / few:.2f}")


CALLERS: dict[str, Caller] = {"`ttcn load`": our_load, "`caller.ttcn`": our_caller}
PARTS = {each.__name__: each for each in (cpu, refused, held, long)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--rounds", type=int, default=5, help="of the part cpu")
    parser.add_argument("--held", type=int, default=20_000, help="calls of the part held")
    parser.add_argument("--long", type=int, default=100_000, help="calls of the part long")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}")
    # These fill the cache, since compiling takes time and memory too.
    for command in CALLERS.values():
        calling(Load(1), command)
    subprocess.run([TTCN, "list", HERE / "HeldCall.ttcn"], check=True, capture_output=True)
    answering(Load(1, rate=100))
    for name in options.parts or PARTS:
        PARTS[name](options)


if __name__ == "__main__":
    main()
