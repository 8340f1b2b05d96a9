"""Follows a page as a reader would. CONTRIBUTING.md has the rules."""

import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from support.doc_commands import steps_of
from support.doc_exceptions import is_left_alone, is_passed_over
from support.doc_pages import ROOT, blocks_of, code_spans

PROGRAMS = Path(sys.executable).parent
SUFFIXES = {"ttcn": "ttcn", "cfg": "cfg", "ini": "cfg", "python": "py", "xml": "xml", "csv": "csv"}
SUFFIXES |= {"xsd": "xsd"}
PATIENCE = 300


def needs_lab(page):
    steps = steps_of(each for each in blocks_of(page) if not is_left_alone(each)).values()
    return any(each.needs_lab and not is_passed_over(each) for some in steps for each in some)


class Reader:
    """With no `lab`, it passes over the commands that need one."""

    def __init__(self, ttcn, lab=None):
        self.ttcn, self.lab = ttcn, lab
        self.unused, self.terminals = {}, []
        self.findings = set()

    def follow(self, blocks):
        blocks = [each for each in blocks if not is_left_alone(each)]
        if any(" examples/" in each.text for each in blocks):
            (self.ttcn.folder / "examples").symlink_to(ROOT / "examples")
        for block in blocks:  # A page may provoke the findings that it shows.
            self.findings.update(re.findall(r"finding: the \w+ breaks (\S+)", block.text))
        steps = steps_of(blocks)
        for block in blocks:
            if block in steps:
                for step in steps[block]:
                    self._take(step)
            elif block.language == "diff":
                self._change(block)
            else:
                assert block.language in SUFFIXES, f"{block}: no test runs this block"
                self._save(block)
        for path in list(self.unused):
            if path in self.unused and "testcase " in path.read_text() and path.suffix == ".ttcn":
                self._run_script(path)
        assert not self.unused, f"no test runs {', '.join(map(str, self.unused.values()))}"
        for terminal in self.terminals:
            terminal.ends_with(0)

    def _last_named(self, block, suffix):
        names = code_spans(block.before)
        names = [each for each in names if re.fullmatch(rf"(\w+/)?\w+\.({suffix})", each)]
        return self.ttcn.folder / (names[-1] if names else f"page.{suffix}")

    def _save(self, block):
        path = self._last_named(block, SUFFIXES[block.language])
        if module := re.match(r"module (\w+)", block.text):
            path = self.ttcn.folder / f"{module[1]}.ttcn"
        if heading := re.match(r"// (\w+\.ttcn)\n", block.text):
            path = self.ttcn.folder / heading[1]
        if heading and path.exists():
            assert path.read_text() == block.text[heading.end() :], f"{block} is not what was saved"
        else:
            with path.open("a", encoding="utf-8") as file:
                file.write(block.text)
        self.unused[path] = block

    def _change(self, block):
        path = self._last_named(block, "|".join(SUFFIXES.values()))
        lines = block.text.splitlines(keepends=True)
        old, new = ("".join(e[1:] for e in lines if e[0] in f" {sign}") for sign in "-+")
        assert path.read_text().count(old) == 1, f"{block} does not fit {path.name}"
        path.write_text(path.read_text().replace(old, new))
        self.unused[path] = block

    def _use(self, path):
        """Also what the file names, such as a module that it imports."""
        if self.unused.pop(path, None):
            for other in list(self.unused):
                if re.search(rf'from {other.stem}\b|"(data )?{other.name}"', path.read_text()):
                    self._use(other)

    def _run_script(self, path):
        self._use(path)
        run = self.ttcn("run", path, "--simulate")
        assert run.status == 0, run.stdout + run.stderr
        assert len(run.verdicts) == len(re.findall(r"(?m)^testcase ", path.read_text()))

    def _take(self, step):
        program, *words = step.words
        if program == "cd":
            self.ttcn = replace(self.ttcn, folder=self.ttcn.folder / words[0])
            return
        if is_passed_over(step):
            return
        for named in (self.ttcn.folder / each for each in words):
            for path in list(self.unused):
                is_default = path == named.with_name("ttcn.cfg") and named.suffix == ".ttcn"
                is_inside = path.parent == named and path.suffix == ".ttcn"
                if path in (named, named / "ttcn.cfg") or is_default or is_inside:
                    self._use(path)
        if not step.needs_lab:
            step.judge(*self._run_ttcn(words, step.typed))
        elif self.lab:
            self._run_in_lab(step)

    def _run_ttcn(self, words, typed):
        if words[0] != "repl":
            outcome = self.ttcn(*words, findings=self.findings)
            return outcome.status, outcome.stderr + outcome.stdout
        done = subprocess.run(
            [PROGRAMS / "ttcn", *words],
            cwd=self.ttcn.folder,
            input="\n".join(typed),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=PATIENCE,
        )
        return done.returncode, done.stdout

    def _run_in_lab(self, step):
        self.lab.folder = self.ttcn.folder
        path = f"{PROGRAMS}{os.pathsep}{os.environ['PATH']}"
        # An outer `make peers` must not steer a `make` on the page.
        program = self.lab.start("env", "-u", "MAKEFLAGS", *step.words, PATH=path)
        if "in another terminal" in step.comment:
            program.wait_for_port(int(re.search(r"(?:-p |:)(\d{4,5})\b", step.line)[1]))
            self.terminals.append(program)
        else:
            step.judge(program.process.wait(PATIENCE), program.output)
