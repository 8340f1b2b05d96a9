"""Times Workloads.ttcn on pyttcn and on Eclipse Titan, in turns, and prints the ratios.

    python benchmarks/workloads.py [ROUNDS]

Each figure is the test case's own duration, as each tool reports it, so neither Titan's build nor
either tool's start-up is in it. Needs Debian's eclipse-titan, libssl-dev, libxml2-dev and expect.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

SOURCE = Path(__file__).with_name("Workloads.ttcn")
WORKLOADS = ("tc_ping_pong", "tc_matching", "tc_components", "tc_compute")
TITAN_BUILD = (
    "ttcn3_makefilegen -f -e Workloads Workloads.ttcn && make compile && make -j2 CXXFLAGS=-O2"
    " CPPFLAGS='-DLINUX -I/usr/include/titan' LDFLAGS=-L/usr/lib/titan"
)
TITAN_CONFIGURATION = """
[MAIN_CONTROLLER]
LocalAddress := 127.0.0.1
[LOGGING]
FileMask := ERROR | TESTCASE
LogFile := "%r.log"
TimeStampFormat := Seconds
[EXECUTE]
""" + "".join(f"Workloads.{each}\n" for each in WORKLOADS)


def call(command: list[str], folder: Path) -> None:
    environment = os.environ | {"TTCN3_DIR": "/usr"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")


def on_titan(folder: Path) -> dict[str, float]:
    call(["ttcn3_start", "./Workloads", "run.cfg"], folder)
    log = (folder / "mtc.log").read_text()
    began = {name: at for at, name in re.findall(r"^([\d.]+) .*case (\w+) started", log, re.M)}
    ended = re.findall(r"^([\d.]+) .*case (\w+) finished. Verdict: pass", log, re.M)
    return {name: float(at) - float(began[name]) for at, name in ended}


def on_pyttcn(folder: Path) -> dict[str, float]:
    ttcn = str(Path(sys.executable).absolute().with_name("ttcn"))
    call([ttcn, "run", SOURCE.name, "--json", "run.json"], folder)
    testcases = json.loads((folder / "run.json").read_text())["testcases"]
    return {each["name"].partition(".")[2]: each["seconds"] for each in testcases}


def summary(times: list[float]) -> str:
    return f"{median(times):.3f} ({min(times):.3f} to {max(times):.3f})"


def main(rounds: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(SOURCE, folder)
        (folder / "run.cfg").write_text(TITAN_CONFIGURATION)
        call(["sh", "-c", TITAN_BUILD], folder)
        runs = [(on_titan(folder), on_pyttcn(folder)) for _ in range(rounds)]
    print("| Workload | Titan -O2, s | pyttcn, s | Times faster |\n|---|---|---|---|")
    for workload in WORKLOADS:
        titan, ours = ([each[side][workload] for each in runs] for side in (0, 1))
        ratio = median(titan) / median(ours)
        print(f"| `{workload}` | {summary(titan)} | {summary(ours)} | {ratio:.1f} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 5)
