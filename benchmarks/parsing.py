"""Times textX's own parser and the one compiled from its metamodel, on the standard library."""

import time
from pathlib import Path

from pyttcn.dsl.grammar import loading
from pyttcn.dsl.modules.libraries import library_folders
from pyttcn.dsl.parser.parsing import parse
from pyttcn.dsl.text.source import Source


def main() -> None:
    texts = [path.read_text() for each in library_folders() for path in Path(each).glob("*.ttcn")]
    lines = sum(text.count("\n") for text in texts)
    parse(Source("", ""))
    parsers = {
        "textX": loading.metamodel().model_from_str,
        "compiled": lambda text: parse(Source("", text)),
    }
    seconds = {}
    for name, parser in parsers.items():
        began = time.process_time()
        for text in texts:
            parser(text)
        seconds[name] = time.process_time() - began
        print(f"{name}: {lines / seconds[name]:,.0f} lines a second")
    print(f"{seconds['textX'] / seconds['compiled']:.0f} times faster on {lines} lines")


if __name__ == "__main__":
    main()
