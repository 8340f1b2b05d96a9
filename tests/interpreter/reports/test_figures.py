"""What a plug-in gives to the reports besides packets: figures, and a pattern for its secrets."""

import pytest

KEY = "0123456789abcdef" * 3
PLUGIN = f"""
from pyttcn.interpreter.plugin import Adapter, Packet, environment

def fx_measure(count, text):
    for each in range(count):
        environment().report_figures("Meters", {{"n": each}} | ({{"note": text}} if each else {{}}))

def fx_wrong():
    environment().report_figures("Meters", {{"volts": float("nan")}})

class keyed(Adapter):
    secret_pattern = "key=([0-9a-f]+)"

    def send(self, value, of, to):
        data = b"x" * 300 + b" key={KEY}"
        self.port.trace(Packet(False, "UDP", ("127.0.0.1", 1), ("127.0.0.1", 2), data, "keys"))
        self.port.deliver(data.decode(), "a.Text")

class ungrouped(keyed):
    secret_pattern = "key=.*"
"""
SCRIPT = """
modulepar charstring px_password := "swordfish";
external function fx_measure(integer p_count, charstring p_text);
external function fx_wrong();
type charstring Text;
type port Keyed message { inout Text } with { extension "adapter keyed" }
type port Ungrouped message { inout Text } with { extension "adapter ungrouped" }
type component C { port Keyed p; port Ungrouped q }
testcase tc_few() runs on C { fx_measure(2, "<b>" & px_password); setverdict(pass) }
testcase tc_many() runs on C { fx_measure(1002, ""); setverdict(pass) }
testcase tc_wrong() runs on C { fx_wrong() }
testcase tc_key() runs on C { p.send(Text:""); expect p.receive(Text:"other") }
testcase tc_ungrouped() runs on C { q.send(Text:"") }
"""


@pytest.fixture(scope="module")
def outcome(module_ttcn):
    files = {"a.ttcn": SCRIPT, "p.py": PLUGIN, "a.cfg": '[PYTTCN]\nplugin := "p.py"\n'}
    options = "-c", "a.cfg", "--simulate", "-v", "--html", "r.html"
    return module_ttcn("run", "a.ttcn", *options, files=files)


def test_figures_are_masked_and_stay_text(module_ttcn, outcome):
    rows = [{"n": 0}, {"n": 1, "note": "<b>********"}]
    table = {"title": "Meters", "rows": rows, "rows_left_out": 0}
    assert outcome.report["testcases"][0]["figures"] == [table]
    page = (module_ttcn.folder / "r.html").read_text()
    assert "<tr><td>0</td><td></td></tr>" in page and "<td>&lt;b&gt;********</td>" in page


def test_figures_are_bounded(outcome):
    (table,) = outcome.report["testcases"][1]["figures"]
    assert (len(table["rows"]), table["rows_left_out"]) == (1000, 2)


def test_a_plug_ins_mistake_is_an_error(outcome):
    assert "a plug-in reported wrong figures" in outcome.reasons["a.tc_wrong"]
    assert "must have one group" in outcome.reasons["a.tc_ungrouped"]


def test_a_key_is_masked_even_where_a_long_value_is_cut(module_ttcn, outcome):
    assert " ... ********" in outcome.reasons["a.tc_key"]
    for text in (outcome.stdout, str(outcome.report), (module_ttcn.folder / "r.html").read_text()):
        assert KEY[:8] not in text
