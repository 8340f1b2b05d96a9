"""Runs fuzzing harnesses under atheris, one after the other.

    pip install atheris
    python tests/fuzz/run.py [NAME...] [--seconds N]

A harness is a module in this folder with `seeds()`, which yields inputs, and `check(data)`, which
raises on a fault. It may list `WORDS` for the fuzzer to insert, since regular expressions show it
no coverage. The corpus, the log and any finding go to build/fuzz/NAME/.
"""

import argparse
import hashlib
import importlib
import re
import subprocess
import sys
from itertools import islice
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
OUTPUT = FOLDER.parents[1] / "build" / "fuzz"
SECONDS_AN_INPUT = 10
MEGABYTES = 1024


def harness_names():
    texts = {path.stem: path.read_text("utf-8") for path in FOLDER.glob("*.py")}
    return sorted(name for name, text in texts.items() if re.search(r"(?m)^def seeds\(", text))


def fuzz(name, seconds):
    """libFuzzer ends the process, so this never returns."""
    import atheris

    # As `fuzz.NAME`, a harness cannot hide a module of the same name.
    sys.path[0] = str(FOLDER.parent)
    corpus, words = OUTPUT / name / "corpus", OUTPUT / name / "words"
    with atheris.instrument_imports(include=["pyttcn"]):
        harness = importlib.import_module(f"fuzz.{name}")
        for seed in harness.seeds():
            (corpus / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
        # What is imported on first need gets instrumented too.
        for seed in islice(harness.seeds(), 5):
            harness.check(seed)
    escaped = ("".join(map("\\x{:02x}".format, each)) for each in getattr(harness, "WORDS", [b" "]))
    words.write_text("".join(f'"{each}"\n' for each in escaped))
    options = {
        "max_total_time": seconds,
        "timeout": SECONDS_AN_INPUT,
        "rss_limit_mb": MEGABYTES,
        "dict": words,
        "artifact_prefix": f"{OUTPUT / name}/",
        "print_final_stats": 1,
    }
    flags = [f"-{option}={value}" for option, value in options.items()]
    atheris.Setup([sys.argv[0], *flags, str(corpus)], harness.check)
    atheris.Fuzz()


def passes(name, seconds):
    (OUTPUT / name / "corpus").mkdir(parents=True, exist_ok=True)
    log = OUTPUT / name / "log"
    command = [sys.executable, __file__, name, f"--seconds={seconds}", "--here"]
    with log.open("wb") as output:
        status = subprocess.run(command, stdout=output, stderr=output, check=False).returncode
    text = log.read_text("utf-8", "replace")
    end = re.search(r"#(\d+)\s+DONE\s+cov: (\d+)", text)
    if status or not end:
        print(*text.splitlines()[-40:], f"{name}: FAILED, see {log}", sep="\n", flush=True)
        return False
    print(f"{name}: no finding in {seconds} s, {end[1]} inputs, {end[2]} edges", flush=True)
    return True


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(harness_names()))
    parser.add_argument("--seconds", type=int, default=600, help="for each harness")
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(harness_names()):
        parser.error(f"there is no harness {min(unknown)}")
    if arguments.seconds < 1:
        parser.error("--seconds must be at least 1")
    if arguments.here:
        fuzz(arguments.names[0], arguments.seconds)
    results = [passes(name, arguments.seconds) for name in arguments.names or harness_names()]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
