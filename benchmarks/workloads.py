"""Times the workloads on pyttcn and on Eclipse Titan, in turns, and prints the ratios.

    python benchmarks/workloads.py [ROUNDS]

A workload's figure is the test case's own duration, as each tool reports it, so neither Titan's
build nor either tool's start-up is in it. The last row is the whole way from an edit to a verdict.
Needs Debian's eclipse-titan, libssl-dev, libxml2-dev and expect.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean, median

TTCN = str(Path(sys.executable).absolute().with_name("ttcn"))
WORKLOADS = {
    "Workloads": ("tc_ping_pong", "tc_matching", "tc_components", "tc_compute"),
    "Strongholds": ("tc_record_updates", "tc_recursion", "tc_strings", "tc_eight_senders"),
    "Constructs": (
        "tc_parameterized_templates",
        "tc_octets",
        "tc_any_from",
        "tc_defaults",
        "tc_insertion_sort",
    ),
}
MAKE = (
    "make compile && make -j2 CXXFLAGS=-O2"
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
"""

Times = dict[str, float]


class Bench:
    """One module, in a folder of its own."""

    def __init__(self, module: str, parent: Path) -> None:
        self.module = module
        self.folder = parent / module
        self.folder.mkdir()
        self.source = Path(shutil.copy(Path(__file__).with_name(f"{module}.ttcn"), self.folder))
        self.call("sh", "-c", f"ttcn3_makefilegen -f -e {module} {module}.ttcn && {MAKE}")

    def call(self, *command: str) -> None:
        added = {"TTCN3_DIR": "/usr", "PYTTCN_CACHE": str(self.folder / "cache")}
        done = subprocess.run(
            command, cwd=self.folder, env=os.environ | added, capture_output=True, text=True
        )
        if done.returncode:
            sys.exit(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")

    def on_titan(self, *names: str) -> Times:
        listed = "".join(f"{self.module}.{each}\n" for each in names)
        (self.folder / "run.cfg").write_text(TITAN_CONFIGURATION + listed)
        self.call("ttcn3_start", f"./{self.module}", "run.cfg")
        log = (self.folder / "mtc.log").read_text()
        began = {name: at for at, name in re.findall(r"^([\d.]+) .*case (\w+) started", log, re.M)}
        ended = re.findall(r"^([\d.]+) .*case (\w+) finished. Verdict: pass", log, re.M)
        if len(ended) != len(names):
            sys.exit(f"not every test case passed on Titan:\n{log}")
        return {name: float(at) - float(began[name]) for at, name in ended}

    def on_pyttcn(self, *names: str) -> Times:
        chosen = [word for each in names for word in ("-k", each)]
        self.call(TTCN, "run", self.source.name, "--json", "run.json", *chosen)
        testcases = json.loads((self.folder / "run.json").read_text())["testcases"]
        return {each["name"].partition(".")[2]: each["seconds"] for each in testcases}

    def after_an_edit(self, number: int) -> tuple[float, float]:
        text = self.source.read_text()
        body = f"{{ setverdict(pass, {number}) }}"
        self.source.write_text(re.sub(r"(tc_empty\(\) runs on Peer ).*", rf"\1{body}", text))
        began = time.perf_counter()
        self.call("sh", "-c", MAKE)
        self.on_titan("tc_empty")
        between = time.perf_counter()
        self.on_pyttcn("tc_empty")
        return between - began, time.perf_counter() - between


def print_row(title: str, pairs: list[tuple[float, float]]) -> float:
    titan, ours = zip(*pairs, strict=True)
    cells = [f"{median(each):.3f} ({min(each):.3f} to {max(each):.3f})" for each in (titan, ours)]
    ratio = median(titan) / median(ours)
    print(f"| {title} | {' | '.join(cells)} | {ratio:.2f} |", flush=True)
    return ratio


def main(rounds: int) -> None:
    print("| Workload | Titan -O2, s | pyttcn, s | Times faster |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as parent:
        benches = {module: Bench(module, Path(parent)) for module in WORKLOADS}
        ratios = []
        for module, names in WORKLOADS.items():
            bench = benches[module]
            runs = [(bench.on_titan(*names), bench.on_pyttcn(*names)) for _ in range(rounds)]
            ratios += [
                print_row(f"`{name}`", [(titan[name], ours[name]) for titan, ours in runs])
                for name in names
            ]
        print(f"| Geometric mean | | | {geometric_mean(ratios):.2f} |")
        edits = [benches["Workloads"].after_an_edit(each) for each in range(rounds)]
        print_row("From an edit to the verdict of `tc_empty`", edits)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 5)
