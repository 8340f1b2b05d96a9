"""Scores pyttcn on a copy of one of ETSI's TTCN-3 conformance suites, and prints a table.

    python tests/support/conformance.py FOLDER [-c FILE] [--misses] [--only TEXT] [--known FILE]

docs/internals/conformance.md gives the scoring rules.
"""

import argparse
import gc
import json
import os
import re
import signal
import sys
import tempfile
from collections import Counter
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

SECONDS = 10
LOCATED_ERROR = re.compile(r"^.+:\d+:\d+: error: ", re.MULTILINE)


class Case(NamedTuple):
    path: Path
    is_valid: bool
    verdict: str | None


class Outcome(NamedTuple):
    case: Case
    passed: bool
    status: int
    output: str


def read_case(path):
    text = path.read_text(errors="replace")
    stated = re.search(r"@verdict\s+pass\s+(.*)", text)
    if not stated or "@configuration" in text or re.search("manual|accept reject", stated[1]):
        return None
    verdict = re.search(r"ttcn3verdict:\s*(\w+)", stated[1])
    return Case(path, stated[1].startswith("accept"), verdict and verdict[1])


def run_command(arguments, log):
    """The real command line, in a process that is forked so that it starts warm."""
    from pyttcn.interpreter.frontends.cli.main import execute

    child = os.fork()
    if child == 0:
        status = 3
        try:
            os.dup2(log.fileno(), 1)
            os.dup2(log.fileno(), 2)
            signal.alarm(SECONDS)
            status = execute(arguments)
        except BaseException:
            sys.excepthook(*sys.exc_info())
        finally:
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(status)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def score(case, configuration=None):
    with tempfile.TemporaryDirectory() as folder, open(f"{folder}/log", "w+") as log:
        os.environ["PYTTCN_CACHE"] = folder
        report = Path(folder, "report.json")
        checks = case.is_valid and case.verdict is None
        command = (
            ["check"] if checks else ["run", "--simulate", "--loopback", "--json", str(report)]
        )
        if configuration and not checks:
            command += ["-c", str(configuration)]
        status = run_command([*command, str(case.path)], log)
        verdict = (
            json.loads(report.read_text())["verdict"] if status in (0, 1) and not checks else None
        )
        log.seek(0)
        output = log.read()
    if checks:
        passed = status == 0
    elif case.is_valid:
        passed = verdict == case.verdict
    else:
        passed = verdict == "error" or (status == 2 and bool(LOCATED_ERROR.search(output)))
        # Without this, a tool that lacks a whole part of the standard would refuse every file.
        passed &= not (configuration and "cannot find the module" in output)
    return Outcome(case, passed and "not supported" not in output, status, output)


def warm_up(has_schemas):
    import networkx  # noqa: F401

    from pyttcn.dsl import project
    from pyttcn.dsl.modules import libraries
    from pyttcn.dsl.parser import tokens
    from pyttcn.interpreter import plugin  # noqa: F401
    from pyttcn.interpreter.compiler import build
    from pyttcn.interpreter.compiler.codegen import units  # noqa: F401
    from pyttcn.interpreter.frontends.cli import loading  # noqa: F401
    from pyttcn.interpreter.reports import console, files, json_report  # noqa: F401
    from pyttcn.interpreter.session import execution  # noqa: F401

    tokens.tokenize("")
    libraries.library_folders()
    build._own_code()
    project.passes.check([])
    if has_schemas:
        import xmlschema

        from pyttcn.dsl.schemas import translation  # noqa: F401
        from pyttcn.stdlib.xml import codec  # noqa: F401

        xmlschema.XMLSchema10.meta_schema.build()
    gc.freeze()


def print_table(outcomes, folder):
    totals = Counter()
    for each in outcomes:
        for clause in (each.case.path.relative_to(folder).parts[0], "all"):
            totals[clause, each.case.is_valid, "files"] += 1
            totals[clause, each.case.is_valid, "passed"] += each.passed
    print("| Clause | Valid files | Invalid files |\n|---|---|---|")
    for clause in sorted({key[0] for key in totals}):
        cells = []
        for is_valid in (True, False):
            passed, files = totals[clause, is_valid, "passed"], totals[clause, is_valid, "files"]
            share = f" ({passed / files:.1%})" if files and clause == "all" else ""
            cells.append(f"{passed} of {files}{share}")
        print(f"| {clause.replace('_', ' ')} | {' | '.join(cells)} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "-c", dest="configuration", type=Path, help="for the XML and JSON suites' functions"
    )
    parser.add_argument("--only", default="", help="a regular expression for the paths to score")
    parser.add_argument("--misses", action="store_true", help="print the output of each miss")
    parser.add_argument("--outputs", type=Path, help="write the output for every file, as JSON")
    parser.add_argument("--known", type=Path, help="fail on a miss that this file does not name")
    options = parser.parse_args()
    paths = [
        each
        for each in sorted(options.folder.rglob("*.ttcn"))
        if re.search(options.only, str(each))
    ]
    cases = list(filter(None, map(read_case, paths)))
    if not cases:
        parser.error(f"there is no conformance test in {options.folder}")
    warm_up(any(options.folder.rglob("*.xsd")))
    with get_context("fork").Pool() as pool:
        outcomes = pool.map(partial(score, configuration=options.configuration), cases, 16)
    misses = [each for each in outcomes if not each.passed]
    known = set(re.findall(r"\w+", options.known.read_text())) if options.known else None
    unknown = [each for each in misses if known is not None and each.case.path.stem not in known]
    for each in misses if options.misses else unknown:
        print(f"MISS {each.case.path} (exit {each.status})\n{each.output}")
    if options.outputs:
        options.outputs.write_text(json.dumps({str(e.case.path): e[1:] for e in outcomes}))
    print_table(outcomes, options.folder)
    crashes = sum(each.status not in (0, 1, 2) for each in outcomes)
    print(f"\n{crashes} internal errors or time-outs; {len(unknown)} new misses")
    return bool(crashes or unknown)


if __name__ == "__main__":
    sys.exit(main())
