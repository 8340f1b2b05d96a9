"""Measures start-up, checking after an edit, and how time and memory grow with size.

    python benchmarks/scaling.py [ROUNDS]

Every figure is for the whole process: its CPU time, and its peak memory.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import NamedTuple

ROOT = Path(__file__).absolute().parents[1]
TTCN = str(Path(sys.executable).absolute().with_name("ttcn"))
MODULES = 20

HEAD = """
type port Link message { inout integer }
type component Node { port Link link }
type record of integer Numbers;
function f_wait() runs on Node { timer t := 1.0; t.start; t.timeout }
testcase tc() runs on Node {
"""
# For each thing that can grow: the smaller size, and a test case that holds N of it at once.
GROWING = {
    "components": (
        2_000,
        "for (var integer i := 0; i < N; i := i + 1) { var Node n := Node.create;"
        " n.start(f_wait()) } all component.done;",
    ),
    "queued messages": (
        50_000,
        "connect(self:link, self:link); for (var integer i := 0; i < N; i := i + 1)"
        " { link.send(i) } for (var integer i := 0; i < N; i := i + 1) { link.receive(i) }",
    ),
    "timers": (
        20_000,
        "timer t[N]; for (var integer i := 0; i < N; i := i + 1) { t[i].start(int2float(i)) }"
        " for (var integer i := 0; i < N; i := i + 1) { any timer.timeout }",
    ),
    "list length": (
        500_000,
        "var Numbers all_ := {}; for (var integer i := 0; i < N; i := i + 1) { all_[i] := i }",
    ),
}
SECTION = """
type record Item{n} {{
  integer id,
  charstring name optional,
  record of integer marks
}}

const integer c_limit{n} := {n};

template Item{n} mw_item{n}(template integer p_id) := {{
  id := p_id,
  name := pattern "item*" ifpresent,
  marks := {{ *, c_limit{n}, * }}
}}

function f_judge{n}(Item{n} p_item) return integer {{
  var integer total := {earlier};
  for (var integer i := 0; i < lengthof(p_item.marks); i := i + 1) {{
    if (match(p_item, mw_item{n}((0 .. c_limit{n})))) {{
      total := total + p_item.marks[i] * 2;
    }} else {{
      log("item ", p_item.id, " does not match");
    }}
  }}
  return total;
}}
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost(cache: Path, *command: str | Path) -> Cost:
    environment = os.environ | {"PYTTCN_CACHE": str(cache)}
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = 0
    if status:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def write_project(folder: Path, lines: int, modules: int) -> None:
    """Each module imports the one before it, and calls one of its functions."""
    folder.mkdir()
    each = lines // modules // SECTION.count("\n")
    for module in range(modules):
        first = module * each
        uses = f"f_judge{first - each}({{ 1, omit, {{}} }})" if module else "0"
        sections = [
            SECTION.format(n=n, earlier=uses if n == first else "0")
            for n in range(first, first + each)
        ]
        imports = f"import from M{module - 1} all;" if module else ""
        (folder / f"M{module}.ttcn").write_text(
            f"module M{module} {{ {imports}{''.join(sections)}}}"
        )


def row(title: str, pairs: list[tuple[float, float]], unit: str = "s") -> None:
    columns = list(zip(*pairs, strict=True))
    cells = [f"{median(e):.3g} {unit} ({min(e):.3g} to {max(e):.3g})" for e in columns]
    ratio = median(columns[1]) / median(columns[0])
    print(f"| {title} | {' | '.join(cells)} | {ratio:.3g} |", flush=True)


def start_up(folder: Path) -> tuple[Cost, Cost]:
    command = (TTCN, "run", ROOT / "benchmarks/Workloads.ttcn", "-k", "tc_empty")
    cost(folder, *command)
    return cost(folder, sys.executable, "-c", "import click, greenlet"), cost(folder, *command)


def first_run(folder: Path) -> tuple[Cost, Cost]:
    first, second = (cost(folder, TTCN, "run", ROOT / "examples/first_call") for _ in range(2))
    return second, first


def check_after_edit(modules: int, old: str, new: str) -> Callable[[Path], tuple[Cost, Cost]]:
    def measure(folder: Path) -> tuple[Cost, Cost]:
        write_project(folder / "project", 20_000, modules)
        cost(folder / "cache", TTCN, "check", ROOT / "benchmarks/Workloads.ttcn")
        first = cost(folder / "cache", TTCN, "check", folder / "project")
        path = folder / "project/M0.ttcn"
        path.write_text(path.read_text().replace(old, new, 1))
        return first, cost(folder / "cache", TTCN, "check", folder / "project")

    return measure


def growing(what: str) -> Callable[[Path], tuple[Cost, Cost]]:
    def at(folder: Path, times: int) -> Cost:
        if what == "source":
            write_project(folder / f"project{times}", 2_000 * times, 1)
            return cost(folder, TTCN, "check", folder / f"project{times}")
        size, body = GROWING[what]
        script = folder / "growing.ttcn"
        script.write_text(f"const integer N := {size * times};{HEAD}{body} setverdict(pass) }}")
        cost(folder, TTCN, "list", script)
        return cost(folder, TTCN, "run", script, "--simulate")

    def measure(folder: Path) -> tuple[Cost, Cost]:
        cost(folder, TTCN, "check", ROOT / "benchmarks/Workloads.ttcn")
        return at(folder, 1), at(folder, 10)

    return measure


def simulation(folder: Path, *more: str) -> tuple[Cost, Cost]:
    report = folder / "report.json"
    command = (TTCN, "run", ROOT / "examples/scc_as", "--simulate", "--json", report, *more)
    cost(folder, *command)
    taken = cost(folder, *command)
    simulated = sum(each["clock_seconds"] for each in json.loads(report.read_text())["testcases"])
    return taken, Cost(simulated, 0)


MEASURES = {
    "`import click, greenlet`; `tc_empty`, unchanged": start_up,
    "`examples/first_call`: second run; first, with no cache": first_run,
    "`examples/scc_as --simulate`: time taken; time simulated": simulation,
    "The same, with the purposes' 8 s timer in place of 2 s": lambda folder: simulation(
        folder, "-ppx_operator_timer=8.0"
    ),
    "`check` of 20 modules: first; after a function changes": check_after_edit(
        MODULES, "* 2", "* 3"
    ),
    "The same, after a type changes": check_after_edit(
        MODULES, "integer id", "integer id optional"
    ),
    "`check` of one module: first; after a function changes": check_after_edit(1, "* 2", "* 3"),
    **{f"Ten times the {each}": growing(each) for each in ("source", *GROWING)},
}


def main(rounds: int, only: str = "") -> None:
    print("| Measure | A | B | B / A |\n|---|---|---|---|")
    for title, measure in MEASURES.items():
        costs = []
        for _ in range(rounds if only in title else 0):
            folder = Path(tempfile.mkdtemp())
            costs.append(measure(folder))
            shutil.rmtree(folder)
        if costs:
            row(title, [(a.seconds, b.seconds) for a, b in costs])
        if costs and title.startswith("Ten times"):
            row("The same, memory", [(a.megabytes, b.megabytes) for a, b in costs], "MB")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 3, *sys.argv[2:])
