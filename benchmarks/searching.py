"""Times hover in `ttcn lsp`, at rest and while references are searched in a generated tree.

    python benchmarks/searching.py [--lines 250000]

The function that is searched for is called in every module, and nothing has been indexed yet. The
exit status is 1 if the median hover during the search takes more than twice the median at rest.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path
from statistics import median, quantiles

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from editing import HEADING, SECTION

from support.lsp_client import Editor

SECTIONS = 50
MODULES_IN_A_FOLDER = 10
PAUSE = 0.05
HOVERS_AT_REST = 100
BASE = HEADING.replace("Large", "Base") + (
    "  function f_shared(integer p_count) return integer { return p_count }\n}\n"
)
OPEN = "part0/Module0.ttcn"


def write_tree(root, lines):
    """Each module imports the base, and the one before it in its folder. Returns their number."""
    (root / "Base.ttcn").write_text(BASE)
    count = written = 0
    while written < lines:
        folder, place = divmod(count, MODULES_IN_A_FOLDER)
        imports = ["Base", *([f"Module{count - 1}"] if place else [])]
        text = f"module Module{count} {{\n"
        text += "".join(f"  import from {each} all;\n" for each in imports)
        for n in range(SECTIONS):
            caller = f"{count - 1}_{n}" if place else "shared"
            section = SECTION.replace("sum := {n}", "sum := f_shared(1)")
            text += section.format(n=f"{count}_{n}", caller=caller)
        path = root / f"part{folder}" / f"Module{count}.ttcn"
        path.parent.mkdir(exist_ok=True)
        path.write_text(text + "}\n")
        count, written = count + 1, written + text.count("\n") + 1
    return count, written


def hover(editor):
    time.sleep(PAUSE)
    asked = editor.at(OPEN, "|f_shared")
    start = time.perf_counter()
    assert editor.request("textDocument/hover", asked)
    return time.perf_counter() - start


def references(editor):
    asked = editor.at(OPEN, "|f_shared", context={"includeDeclaration": False})
    return time.perf_counter(), editor.begin("textDocument/references", asked)


def show(what, times):
    typical, high = median(times), quantiles(times, n=20, method="inclusive")[-1]
    print(f"{what:34}{typical * 1000:8.2f} ms   95% within {high * 1000:.2f} ms,", end="")
    print(f" at worst {max(times) * 1000:.2f} ms, of {len(times)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--lines", type=int, default=250_000, help="the size of the tree")
    lines = parser.parse_args().lines
    with tempfile.TemporaryDirectory() as folder:
        modules, lines = write_tree(Path(folder), lines)
        calls = SECTIONS * (modules + len(range(0, modules, MODULES_IN_A_FOLDER)))
        print(f"{lines:,} lines in {modules} modules, with {calls:,} references")
        with Editor(Path(folder)) as editor:
            editor.open(OPEN)
            start, search = references(editor)
            assert editor.diagnostics(OPEN) == []
            busy = [hover(editor), hover(editor)]
            while not editor.is_answered(search):
                busy.append(hover(editor))
            first = time.perf_counter() - start
            assert len(editor.answer(search)) == calls and not editor.warnings
            editor.replace(OPEN, "t_guard.start;", "t_guard.start; log(1);")
            start, search = references(editor)
            assert len(editor.answer(search)) == calls
            again = time.perf_counter() - start
            # Let the indexing find that nothing is left for it.
            time.sleep(2)
            at_rest = [hover(editor) for _ in range(HOVERS_AT_REST)]
    print(f"{'references, with no index':34}{first:8.2f} s")
    print(f"{'references, after an edit':34}{again:8.2f} s")
    show("hover at rest", at_rest)
    show("hover during the first search", busy)
    ratio = median(busy) / median(at_rest)
    print(f"{'ratio of the medians':34}{ratio:8.2f}")
    return int(ratio > 2)


if __name__ == "__main__":
    sys.exit(main())
