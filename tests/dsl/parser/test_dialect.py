"""The forms that Titan accepts must parse. The files are syntax only: their names mean nothing."""

import subprocess
from pathlib import Path

import pytest

from pyttcn.dsl.parser.parsing import parse
from pyttcn.dsl.text.reading import read_text
from pyttcn.dsl.text.source import Source

FILES = sorted((Path(__file__).parent / "dialect").glob("*.ttcn"))
TITAN_OPTIONS = {"RealTime": ["-I"]}

each_file = pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)


@each_file
def test_the_form_parses(file):
    parsed = parse(Source(str(file), read_text(str(file))))
    assert [str(each) for each in parsed.diagnostics] == []
    assert [module.name.text for module in parsed.modules] == [file.stem]


@pytest.mark.peer
@each_file
def test_titan_accepts_it_too(file, tmp_path):
    command = ["ttcn3_compiler", "-p", "-w", *TITAN_OPTIONS.get(file.stem, ()), "-T", str(file)]
    result = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, check=False)
    assert result.returncode == 0, result.stderr
