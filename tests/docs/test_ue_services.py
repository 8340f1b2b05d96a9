import re
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("page", ["http.md", "upper-tester.md", "ipsec.md"])
def test_the_example_runs(ttcn, page):
    (script,) = re.findall(r"```ttcn\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)
    stand_in = "phone.f_stand_in" if "f_stand_in" in script else "none"
    run = ttcn("run", "phone.ttcn", "--simulate", "--sut", stand_in, files={"phone.ttcn": script})
    assert list(run.verdicts.values()) == ["pass"], run.stdout + run.stderr
