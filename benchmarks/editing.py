"""Times `ttcn lsp` on a 5,000-line module: its first check, and edits inside one function.

    python benchmarks/editing.py

Each time runs from sending the text to receiving its diagnostics. The exit status is 1 if the
median of some kind of edit is more than a tenth of the first check.
"""

import sys
import tempfile
import time
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.lsp_client import Editor

ROUNDS = 7
HEADING = """module Large {
  type enumerated Kind { request, response }
  type record Message { Kind kind, integer code, charstring text optional }
  type port Wire message { inout Message }
  type component Peer { port Wire wire; timer t_guard := 5.0; var integer total := 0 }
"""
SECTION = """  template Message mw_{n}(template integer p_code) := {{
    kind := response, code := p_code, text := *
  }}
  function f_{n}(integer p_count) runs on Peer return integer {{
    var integer sum := {n};
    for (var integer i := 0; i < p_count; i := i + 1) {{
      wire.send(Message:{{ kind := request, code := i, text := "n" & int2str(i) }});
      t_guard.start;
      alt {{
        [] wire.receive(mw_{n}(200)) {{ sum := sum + i * 2; }}
        [] wire.receive(mw_{n}(?)) {{ repeat; }}
        [] t_guard.timeout {{ setverdict(fail, "no answer"); }}
      }}
    }}
    if (sum > 100) {{
      total := total + f_{caller}(p_count - 1);
    }}
    return sum;
  }}

"""
SECTIONS = 250
# What is typed, and how many errors it makes.
EDITS = {
    "a new statement": ("\n    sum := sum + 1;", 0),
    "a type error": (" sum := true;", 1),
    "a half-typed statement": (" sum := sum +;", 1),
}


def module():
    sections = (SECTION.format(n=n, caller=max(n - 1, 0)) for n in range(SECTIONS))
    return HEADING + "".join(sections) + "}\n"


def timed(editor, errors, action, *arguments):
    start = time.perf_counter()
    action("Large.ttcn", *arguments)
    found = editor.diagnostics("Large.ttcn")
    seconds = time.perf_counter() - start
    assert len(found) == errors, found
    return seconds


def main():
    text, first, edits = module(), [], {what: [] for what in EDITS}
    for turn in range(ROUNDS):
        with tempfile.TemporaryDirectory() as folder, Editor(Path(folder)) as editor:
            # Loading the parser is no part of checking the module.
            editor.open("Small.ttcn", "const integer c := 1;")
            editor.diagnostics("Small.ttcn")
            first.append(timed(editor, 0, editor.open, text))
            anchor = f"var integer sum := {turn * SECTIONS // ROUNDS};"
            for what, (typed, errors) in EDITS.items():
                edits[what].append(timed(editor, errors, editor.replace, anchor, anchor + typed))
                timed(editor, 0, editor.replace, anchor + typed, anchor)
    whole = median(first)
    print(f"{f'first check of {text.count(chr(10)):,} lines':30}{whole * 1000:7.1f} ms")
    for what, seconds in edits.items():
        typical, worst = median(seconds), max(seconds)
        print(f"{what:30}{typical * 1000:7.1f} ms {typical / whole:6.1%}", end="")
        print(f"   at worst {worst * 1000:.1f} ms")
    return int(any(median(each) > whole / 10 for each in edits.values()))


if __name__ == "__main__":
    sys.exit(main())
