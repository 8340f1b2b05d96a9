import json
import re
import runpy
from pathlib import Path

import pytest

from pyttcn.dsl.grammar import loading

SUPPORT = Path(__file__).parents[2] / "editor-support"
FILES = runpy.run_path(str(SUPPORT / "write_syntax.py"))["files"]()


@pytest.mark.parametrize("path", FILES, ids=lambda each: each.name)
def test_no_keyword_list_has_drifted(path):
    written = path.read_text()
    assert written == FILES[path], "run: python editor-support/write_syntax.py"
    words = {each.lstrip("@") for each in loading.compiled()["LITERALS"] if each[-1].isalnum()}
    assert words <= set(re.findall(r"\w+", written))


def test_every_snippet_parses(ttcn):
    for snippet in json.loads((SUPPORT / "vscode" / "snippets.json").read_text()).values():
        text = re.sub(r"\$\{\d:([^}]*)\}|\$\d", lambda e: e[1] or "", "\n".join(snippet["body"]))
        if snippet["prefix"] in ("alt", "expect", "expectno", "for"):
            text = f"function f() {{ {text} }}"
        checked = ttcn("check", "--syntax-only", "a.ttcn", files={"a.ttcn": text})
        assert checked.status == 0, checked.stderr
