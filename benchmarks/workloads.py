"""Times the workloads on Eclipse Titan, on pyttcn and as Python twins, and prints the ratios.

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

import twins

TTCN = str(Path(sys.executable).absolute().with_name("ttcn"))
WORKLOADS = {
    "Workloads": {
        "tc_ping_pong": "Messages between two components",
        "tc_matching": "Matching constant templates",
        "tc_components": "Creating and running components",
        "tc_compute": "Mixed computation",
    },
    "Strongholds": {
        "tc_strings": "Strings and `regexp`",
        "tc_eight_senders": "An `alt` over eight ports",
        "tc_recursion": "Recursion",
        "tc_record_updates": "Record updates through `inout`",
    },
    "Constructs": {
        "tc_parameterized_templates": "Parameterized and modified templates",
        "tc_octets": "Octet operations",
        "tc_any_from": "`any from` over eight ports",
        "tc_defaults": "Six active defaults",
        "tc_procedures": "`call`, `getcall` and `reply`",
        "tc_records_in_a_list": "Records in a list, with `inout` and `select`",
        "tc_insertion_sort": "Insertion sort",
    },
    "Variations": {
        "tc_built_and_matched": "Templates that are built and matched",
        "tc_template_variables": "Templates in variables and parameters",
        "tc_masking": "Masking an octetstring",
        "tc_fields_of_octets": "Packing and reading octets",
        "tc_records_from_any": "Records from any of eight ports",
        "tc_repeating_defaults": "Defaults that match records and repeat",
        "tc_exceptions": "Calls with `out` parameters and exceptions",
        "tc_nested_records": "Records in a list in a record",
        "tc_bubble_sort": "Bubble sort of records",
        "tc_selection_sort": "Selection sort of a component's variable",
    },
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


def on_python(*names: str) -> Times:
    times = {}
    for name in names:
        if twin := getattr(twins, name, None):
            began = time.perf_counter()
            if not twin():
                sys.exit(f"the twin of {name} has a wrong result")
            times[name] = time.perf_counter() - began
    return times


def print_row(title: str, titan: list[float], ours: list[float], twin: list[float]) -> float:
    cells = [f"{median(each):.3f} ({min(each):.3f} to {max(each):.3f})" for each in (titan, ours)]
    ratio = median(titan) / median(ours)
    beside_twin = f"{median(ours) / median(twin):.1f}" if twin else ""
    print(f"| {title} | {' | '.join(cells)} | {ratio:.2f} | {beside_twin} |", flush=True)
    return ratio


def main(rounds: int) -> None:
    print("| Workload | Titan, s | pyttcn, s | Titan's time / pyttcn's | pyttcn's / the twin's |")
    print("|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as parent:
        benches = {module: Bench(module, Path(parent)) for module in WORKLOADS}
        for module, titles in WORKLOADS.items():
            tools = (benches[module].on_titan, benches[module].on_pyttcn, on_python)
            runs = [[tool(*titles) for tool in tools] for _ in range(rounds)]
            by_tool = list(zip(*runs, strict=True))
            ratios = [
                print_row(
                    f"{title} (`{name}`)",
                    *([each[name] for each in times if name in each] for times in by_tool),
                )
                for name, title in titles.items()
            ]
            print(f"| **Geometric mean of `{module}.ttcn`** | | | {geometric_mean(ratios):.2f} | |")
        edits = [benches["Workloads"].after_an_edit(each) for each in range(rounds)]
        titan, ours = map(list, zip(*edits, strict=True))
        print_row("From an edit to the verdict of `tc_empty`", titan, ours, [])


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 5)
