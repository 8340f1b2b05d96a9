"""Holds calls with audio in both directions between two processes, and counts late packets.

    python benchmarks/audio.py [CALLS [SECONDS]]

Each process is tied to one core. It sends and receives 50 packets a second for each call, over UDP
on loopback, and calls begin 20 ms apart. A packet is late if it leaves 20 ms after its time.
The share of the core is CPU time over wall time, with start-up, signalling and the checks for a
tone. A lost packet or a wrong tone ends the benchmark. Needs Linux.
"""

import json
import os
import sys
import tempfile
import time
from pathlib import Path

from calls import HOST, TTCN, running

SCRIPT = Path(__file__).with_name("Audio.ttcn")
PORT = 25062


def measure(calls: int, seconds: float, has_srtp: bool, folder: Path) -> None:
    cores = sorted(os.sched_getaffinity(0))
    given = {"calls": calls, "seconds": seconds, "callee": f"{HOST}:{PORT}", "media_srtp": has_srtp}
    options = [f"-ppx_{name}={str(value).lower()}" for name, value in given.items()]

    def command(name: str, core: int) -> list[object]:
        run = TTCN, "run", SCRIPT, "-k", f"tc_{name}", "--json", folder / name, *options
        return ["taskset", "-c", core, *run]

    with running(*command("answer", cores[0])) as callee:
        callee.wait_for_port(PORT)
        with running(*command("call", cores[-1])) as caller:
            for name, program in (("call", caller), ("answer", callee)):
                cost, wall = program.cost(), time.monotonic() - program.began
                rows = json.loads((folder / name).read_text())["testcases"][0]["figures"][0]["rows"]
                sent, late = (sum(row[key] for row in rows) for key in ("sent", "sent late"))
                print(
                    f"{'SRTP' if has_srtp else 'RTP':4} {name:6} {len(rows)} calls, "
                    f"{sent:,} packets sent, {late:,} late, "
                    f"highest jitter {max(row['jitter (ms)'] for row in rows):.1f} ms, "
                    f"{cost.seconds / wall:.0%} of a core, {cost.megabytes:.0f} MB"
                )


def main(calls: str = "100", seconds: str = "30") -> None:
    with tempfile.TemporaryDirectory() as folder:
        for has_srtp in (False, True):
            measure(int(calls), float(seconds), has_srtp, Path(folder))


if __name__ == "__main__":
    main(*sys.argv[1:])
