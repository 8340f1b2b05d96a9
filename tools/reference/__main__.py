"""Writes the generated pages of the manual: `make reference`, or `python tools/reference [FOLDER]`.

The pages go to docs/reference, unless another folder is given.
"""

import sys
from pathlib import Path

import default_messages
import library
import monitor_rules
import predefined_functions
import sip_headers
import titan_differences

NOTICE = "<!-- `make reference` writes this page. Do not edit it. -->\n\n"


def write(folder: Path) -> None:
    pages = {
        **{f"library/{name}": text for name, text in library.pages().items()},
        "library/sip-headers.md": sip_headers.page(),
        "ims-default-messages.md": default_messages.page(),
        "monitor-rules.md": monitor_rules.page(),
        "predefined-functions.md": predefined_functions.page(),
        "titan.md": titan_differences.page(),
    }
    (folder / "library").mkdir(parents=True, exist_ok=True)
    for name, text in pages.items():
        (folder / name).write_text(NOTICE + text, "utf-8")


write(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "docs/reference")
