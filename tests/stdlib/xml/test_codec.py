from pathlib import Path

import pytest

from pyttcn.interpreter.frontends.cli.main import execute


def test_variants():
    assert execute(["run", str(Path(__file__).with_name("variants.ttcn"))]) == 0


@pytest.mark.parametrize(
    ("variant", "text", "reason"),
    [
        ("useAll", '"a"', 'not supported: the XML variant "useAll" of T'),
        ("useNil", '"a"', "useNil of T needs a record whose last field is optional"),
        ("element", "int2char(1)", "T cannot be written as XML"),
    ],
)
def test_what_cannot_be_written_is_an_error(tmp_path, capsys, variant, text, reason):
    script = tmp_path / "bad.ttcn"
    script.write_text(f"""
        type charstring T with {{ encode "XML"; variant "{variant}" }}
        type component C {{ }}
        testcase tc() runs on C {{ var T t := {text}; log(encvalue(t)) }}""")
    assert execute(["run", str(script)]) == 1
    assert reason in capsys.readouterr().out
