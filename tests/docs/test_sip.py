import re
import runpy
from pathlib import Path

from pyttcn.stdlib.sip.settings import Settings

DOCS = Path(__file__).parents[2] / "docs"
COOKBOOK = (DOCS / "how-to/sip.md").read_text()
WRITER = runpy.run_path(str(DOCS / "write_sip_reference.py"))


def test_the_cookbook_has_every_setting():
    assert [name for name in Settings._fields if f"`{name}`" not in COOKBOOK] == []


def test_the_reference_is_up_to_date():
    written = (DOCS / "reference/sip-reference.md").read_text()
    assert written == WRITER["reference"](), "run: python docs/write_sip_reference.py"


def test_the_reference_misses_no_public_function():
    written = (DOCS / "reference/sip-reference.md").read_text()
    for _, text in WRITER["exported"]("SIP"):
        for name in re.findall(r"(?m)^  (?:external )?function (?:@\w+ )?(\w+)", text):
            assert f"function {name}(" in written


def test_the_page_of_the_monitors_rules_is_up_to_date():
    page = runpy.run_path(str(DOCS / "write_monitor_rules.py"))["page"]()
    assert (DOCS / "reference/monitor-rules.md").read_text() == page, (
        "run docs/write_monitor_rules.py"
    )
