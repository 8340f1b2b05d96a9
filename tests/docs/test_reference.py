"""The pages that `make reference` writes are up to date, and leave nothing out."""

import re
import subprocess
import sys

from pyttcn.dsl.checker.values import predefined
from pyttcn.stdlib.sip.codec.headers import HEADERS
from support.doc_pages import ROOT

REFERENCE = ROOT / "docs/reference"
LIBRARY_PAGES = sorted((REFERENCE / "library").glob("*.md"))
# Found by another method than the generator's, so that the two check each other.
PUBLIC = re.compile(
    r"^  (?:public )?(?:(?:external )?function|altstep|template|type|const|modulepar)\b.*", re.M
)


def test_the_pages_are_up_to_date(tmp_path):
    subprocess.run([sys.executable, ROOT / "tools/reference", tmp_path], check=True)
    written = {each.relative_to(tmp_path): each.read_bytes() for each in tmp_path.rglob("*.md")}
    stale = [str(name) for name, text in written.items() if (REFERENCE / name).read_bytes() != text]
    assert stale == [], "run: make reference"
    assert {each.relative_to(REFERENCE) for each in LIBRARY_PAGES} <= set(written)


def test_no_public_definition_is_left_out():
    text = "".join(each.read_text("utf-8") for each in LIBRARY_PAGES)
    sections = dict(re.findall(r"(?ms)^## (\w+)\n(.*?)(?=^##? |\Z)", text))
    missing, count = [], 0
    for path in ROOT.glob("stdlib/*/*.ttcn"):
        source = path.read_text("utf-8").partition("// ---- The library's own")[0]
        for line in [] if "Not for tests." in source else PUBLIC.findall(source):
            start = re.split(r" :=| \{", line.replace(" @deterministic", ""))[0].strip()
            count += 1
            if f"\n{start}" not in sections.get(path.stem, ""):
                missing.append(f"{path.stem}: {start}")
    assert missing == []
    assert count > 800


def test_nothing_private_is_shown():
    for page in LIBRARY_PAGES:
        assert not re.search(r"(?m)^(private|friend) |the library's own", page.read_text("utf-8"))


def test_every_header_has_a_row():
    page = (REFERENCE / "library/sip-headers.md").read_text("utf-8")
    rows = re.findall(r"(?m)^\| ([\w-]+) \| `?(\w?)`? \| `(\w+)` \|", page)
    assert sorted(rows) == sorted((e.name, e.compact or "", e.field) for e in HEADERS)
    assert "| CSeq |  | `cSeq` | `CSeq` | `CSEQ_E` | `integer seqNumber`, " in page


def test_every_predefined_function_is_described():
    page = (REFERENCE / "predefined-functions.md").read_text("utf-8")
    described = re.findall(r"(?m)^\| `(\w+)\(.* \| [A-Z].*\. \|$", page)
    refused = re.findall(r"`(\w+)`", page.partition("## Not supported")[2])
    assert sorted(described + refused) == sorted(predefined.NAMES)
