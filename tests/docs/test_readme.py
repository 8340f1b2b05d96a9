"""The README's example gives the output that the README shows, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
README = (ROOT / "README.md").read_text()


def without_durations(text):
    return re.sub(r"\d+\.\d\d s", "", text).strip()


def test_the_example_prints_what_is_shown(ttcn):
    script = re.search(r"```ttcn\n(.*?)```", README, re.DOTALL)[1]
    command, shown = re.search(r"```console\n\$ ttcn (.*?)\n(.*?)```", README, re.DOTALL).groups()
    (ttcn.folder / "examples").symlink_to(ROOT / "examples")
    outcome = ttcn(*shlex.split(command), files={"waiting.ttcn": script})
    assert outcome.status == 1
    assert without_durations(outcome.stdout) == without_durations(shown)


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name
)
def test_links_lead_to_files(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [each for each in targets if not (page.parent / each).exists()] == []
