"""The commands in a page's `sh` and `console` blocks, and what each must give."""

import re
import shlex
from dataclasses import dataclass, field

TYPED = re.compile(r"\w+> (.*)| +\.\.\. (.*)")
# Text that is left out, how long something took, and how deep the library's own calls go.
VARYING = re.compile(r"\.\.\.|\d+\.\d\d s$|^> \d+|--seed \d+$")
EQUIPMENT = re.compile(r"\b192\.0\.2\.\d")


@dataclass
class Step:
    line: str
    typed: list[str] = field(default_factory=list)
    shown: list[str] = field(default_factory=list)

    @property
    def comment(self):
        return self.line.partition(" # ")[2]

    @property
    def words(self):
        """For real equipment, the simulated network has the stand-in at its address."""
        if EQUIPMENT.search(self.line):
            assert self.line.startswith("ttcn run "), self.line
            return [*shlex.split(self.line.replace("--sut none", ""), comments=True), "--simulate"]
        return shlex.split(self.line, comments=True)

    @property
    def needs_lab(self):
        """Whether it opens sockets, or is another program."""
        program, *words = self.words
        if program != "ttcn":
            return program != "cd"
        return words[0] in ("run", "repl", "serve", "load") and "--simulate" not in words

    def judge(self, status, printed):
        if not any(each != "..." for each in self.shown):
            assert status == int("fails" in self.comment), f"{self.line}\n{printed}"
        pattern = ""
        for line in self.shown:
            pattern += _pattern_of(line)
            assert re.match(pattern, printed), f"{line!r} is not in its place in:\n{printed}"
        assert not self.shown or re.fullmatch(pattern, printed), f"more is printed:\n{printed}"


def _pattern_of(line):
    if line == "...":
        return r"(?:.*\n)*?"
    return ".*".join(map(re.escape, VARYING.split(line))) + "\n"


def steps_of(blocks):
    """By block. A console block with no command of its own goes on with the one before."""
    steps, last = {}, None
    for block in (each for each in blocks if each.language in ("sh", "console")):
        steps[block] = []
        for line in block.text.replace("\\\n", "").splitlines():
            if block.language == "sh" or line.startswith("$ "):
                last = Step(line.removeprefix("$ "))
                steps[block] += [last] if last.words else []
                continue
            assert last, f"{block}: output with no command"
            if "repl" in last.words and (found := TYPED.fullmatch(line)):
                last.typed.append(found[found.lastindex])
            else:
                last.shown.append(line)
    return steps
