import re
from pathlib import Path

PAGE = (Path(__file__).parents[2] / "docs" / "protocols.md").read_text()


def test_the_snippets_run(ttcn):
    script = "\n".join(re.findall(r"```ttcn\n(.*?)```", PAGE, re.DOTALL))
    run = ttcn("run", "page.ttcn", "--simulate", files={"page.ttcn": script})
    assert run.status == 0, run.stdout + run.stderr
    assert len(run.verdicts) == PAGE.count("\ntestcase ")
