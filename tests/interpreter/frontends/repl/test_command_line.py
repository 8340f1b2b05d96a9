import io
import json
import re
import signal
import subprocess
import sys

import pytest

from support.repl_bench import PATIENCE, TTCN, Terminal
from support.schemas import schema

SUITE = """
type record Msg { integer number }
type component Phone {}
function f_late() { timer t := 0.2; t.start; t.timeout; log("it has " & "come") }
testcase tc_good() runs on Phone { var integer x := 41; setverdict(pass) }
testcase tc_bad() runs on Phone { setverdict(fail) }
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "suite.ttcn").write_text(SUITE)
    return tmp_path


def piped(folder, text, *options):
    command = [TTCN, "repl", "suite.ttcn", *options]
    return subprocess.run(command, cwd=folder, input=text, capture_output=True, timeout=PATIENCE)


@pytest.mark.parametrize(
    ("text", "status", "printed"),
    [
        (b'\xef\xbb\xbf1 +\r\n1 // \xe9\n:quit\n"never"', 0, b"2\n"),
        (b":run tc_bad\n:run tc_good", 1, b"PASS"),
        (b"nothing\n7\nf(", 2, b"7\n"),
    ],
)
def test_piped_input_needs_no_terminal(folder, text, status, printed):
    done = piped(folder, text)
    assert (done.returncode, printed in done.stdout) == (status, True)
    assert b"never" not in done.stdout
    assert b"\x1b" not in done.stdout + done.stderr


def test_debug_stops_at_once_and_reports_are_written(folder):
    options = ("--debug", "suite.tc_good", "--json", "r.json", "--html", "r.html", "--simulate")
    done = piped(folder, b":next\n:next\n:back\nx + 1\n:continue", *options)
    assert done.stdout.startswith(b"stopped: suite.ttcn:5 in suite.tc_good")
    assert (done.returncode, b"\n42\n" in done.stdout) == (0, True)
    verdicts = json.loads((folder / "r.json").read_text())["testcases"]
    assert {each["verdict"] for each in verdicts} == {"pass"}
    assert "tc_good" in (folder / "r.html").read_text()


def test_reports_and_the_configuration_follow_a_reload(ttcn, monkeypatch):
    def version(word):
        suite = f"""modulepar charstring px_password; type port P message {{ inout charstring }}
            type component C {{ port P {word} }} testcase tc() runs on C {{
            connect(self:{word}, self:{word}); {word}.send(px_password);
            expect {word}.receive("{word}_line") }}"""
        values = f'[MODULE_PARAMETERS] px_password := "{word}_secret"'
        return {"s/a.ttcn": suite, "s/ttcn.cfg": f"{values} Absent_{word}.x := 1"}

    def read_plainly(shell, prompts):
        shell.feed(":run")
        ttcn.write({**version("new"), "s/b.ttcn": "const integer c_added := 6 * 7"})
        shell.feed(":reload\n:run\nc_added")

    monkeypatch.setattr("pyttcn.interpreter.frontends.repl.input_loop.read_plainly", read_plainly)
    monkeypatch.setattr("sys.stdin", io.StringIO())
    options = ("--simulate", "--json", "r.json", "--junit", "r.xml", "--html", "r.html")
    outcome = ttcn("repl", "s", *options, files=version("old"))
    assert (outcome.status, "\n42\n" in outcome.stdout) == (1, True)
    assert re.findall(r"module (\w+) is not", outcome.stderr) == ["Absent_old", "Absent_new"]
    assert [each["verdict"] for each in outcome.report["testcases"]] == ["fail", "fail"]
    junit, page, plain = ((ttcn.folder / f"r.{e}").read_text() for e in ("xml", "html", "json"))
    assert re.findall(r"expect (\w+)\.", junit) == ["old", "new"]
    assert re.findall(r"<code>.*?(\w+)_line", page)[:2] == ["old", "new"]
    assert "_secret" not in junit + page + plain + outcome.stdout


def test_bad_source_is_refused_before_the_prompt(ttcn):
    outcome = ttcn("repl", "a.ttcn", files={"a.ttcn": "const integer c := d"})
    assert (outcome.status, "a.ttcn:1:20" in outcome.stderr) == (2, True)


def test_run_imports_neither_the_prompt_nor_the_debugger(folder):
    code = (
        "import sys; from pyttcn.interpreter.frontends.cli.main import execute;"
        "execute(['run', 'suite.ttcn']);"
        "assert not [e for e in sys.modules if 'prompt_toolkit' in e or '.debugger' in e]"
    )
    subprocess.run([sys.executable, "-c", code], cwd=folder, check=True, capture_output=True)


def test_on_a_terminal(folder):
    with Terminal(folder, "suite.ttcn") as terminal:
        terminal.enter(":us\t Ph\t")
        terminal.sees("Phone>")
        terminal.enter("var Msg m := {\r6 * 7 }")
        terminal.enter("m.num\t + 100")
        terminal.sees("142")
        assert "\x1b[0;34mvar" in terminal.raw

        terminal.enter("Phone.create.start(f_late())")
        terminal.begin("1000 + ")
        terminal.sees("it has come")
        terminal.sees(r"1000 \+")
        terminal.press("234\r")
        terminal.sees("1234")

        terminal.enter('{ log("go" & "ing"); while (true) {} }')
        terminal.sees("going")
        terminal.press("\x03")
        terminal.sees("interrupted")
        terminal.begin("half a line\x03")
        terminal.enter("m.number := 1")
        terminal.enter("\x12+ 100\r")
        terminal.sees("101")
        terminal.begin("\x04")
        assert terminal.status() == 0
    history = folder / "pyttcn" / "history"
    assert "m.number + 100" in history.read_text()
    assert history.stat().st_mode & 0o077 == 0


def test_sigterm_gives_the_terminal_back(folder):
    with Terminal(folder) as terminal:
        terminal.begin("12345")
        terminal.sees("5")
        terminal.process.send_signal(signal.SIGTERM)
        assert terminal.status() == 128 + signal.SIGTERM
        terminal.drain()
        assert terminal.raw.rindex("\x1b[?2004l") > terminal.raw.rindex("\x1b[?2004h")


def test_going_back_reports_no_earlier_test_case_again(ttcn, folder, monkeypatch):
    ttcn.write({"typed": ":break tc_bad\n:break fail\n:run\n:c\n:back\n:delete all\n:c"})
    with (folder / "typed").open() as typed:
        monkeypatch.setattr("sys.stdin", typed)
        outcome = ttcn("repl", "suite.ttcn", "--simulate", "--json", "r.json")
    assert [each["verdict"] for each in outcome.report["testcases"]] == ["pass", "fail"]


def test_a_schema_is_imported_at_the_prompt(folder):
    (folder / "t.xsd").write_text(schema('<xs:element name="note" type="xs:int"/>'))
    typed = b'import from urn_t language "XSD" all\nimport from XML all\nencvalue_unichar(Note:7)'
    done = piped(folder, typed)
    assert done.returncode == 0 and b">7</t:note>" in done.stdout, done.stderr
