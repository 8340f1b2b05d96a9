"""Tables: how they are read, bound to parameters, chosen and reported."""

import subprocess
import sys
from xml.etree import ElementTree

import pytest

import pyttcn
from pyttcn.interpreter.configuration import tables
from pyttcn.interpreter.session.execution import Session

DIAL = """
testcase tc_dial(charstring p_number, integer p_status := 200) {
  if (p_status == 200) { setverdict(pass) } else { setverdict(fail, "refused") }
}
"""
OWN = DIAL.rstrip() + ' with { extension "data t.csv" }\n'
PLAIN = "testcase tc_plain() { setverdict(pass) }\n"
TABLE = "p_number,p_status\n112,200\n+49.30,404\n007,200\n"
ROWS = {
    'a.tc_dial("112", 200)': "pass",
    'a.tc_dial("+49.30", 404)': "fail",
    'a.tc_dial("007", 200)': "pass",
}
TYPES = """
type enumerated Way { udp, TCP }
type record Pair { integer a, charstring b optional }
type integer Status (100 .. 699);
modulepar integer px_usual := 486;
"""


def run(ttcn, table, *options, script=DIAL):
    return ttcn(
        "run", "a.ttcn", "--data", "t.csv", *options, files={"a.ttcn": script, "t.csv": table}
    )


def refusal(outcome):
    assert (outcome.status, outcome.stdout) == (2, "")
    return outcome.stderr


def run_cell(ttcn, formal, cell, separator=","):
    quoted = cell.replace('"', '""')
    script = f"{TYPES} testcase tc({formal} p_x, integer p_n) {{ log(p_x); setverdict(pass) }}"
    return run(ttcn, f'x{separator}n\n"{quoted}"{separator}1\n', script=script)


@pytest.mark.parametrize(
    "table",
    [
        TABLE,
        TABLE.replace(",", ";").replace("\n", "\r\n"),
        TABLE.replace(",", "\t").encode("utf-16"),
        TABLE.replace(",", "\t").encode("utf-16-be"),
        TABLE.replace("\n", "\r").encode("utf-8-sig"),
        TABLE.replace(",", " , ").rstrip(),
        '"number" , "status" \n"112"    , 200\n"+49.30" , 404\n"007"    , "200" ',
        "sep=:\n" + TABLE.replace(",", ":"),
        ("Prüfplan; Köln, März\n\n" + TABLE).encode("cp1252"),
        "Status\nExported:,200\n,\n" + TABLE.replace("\n", ",,\n,,,\n"),
        ';NUMBER;;Status\n;112;;200.0\n;+49.30;;404,00\n;="007";;\n',
        'P_STATUS,"p number"\n+200,\u202a112\u202c\n404,\'+49.30\n0200,"""007"""\n',
    ],
)
def test_a_table_reads_the_same_however_it_is_saved(ttcn, table):
    outcome = run(ttcn, table)
    assert (outcome.status, list(outcome.verdicts.items())) == (1, list(ROWS.items()))


@pytest.mark.parametrize(
    ("formal", "cell", "logged"),
    [
        ("boolean", "TRUE", "true"),
        ("boolean", "FALSCH", "false"),
        ("integer", "1,234,567", "1234567"),
        ("integer", "\N{MINUS SIGN}1 234", "-1234"),
        ("integer", "4,04E+02", "404"),
        ("integer", "-2.00000E+02", "-200"),
        ("integer", "px_usual + 1", "487"),
        ("float", "2", "2.0"),
        ("float", "0,125", "0.125"),
        ("float", "1.500", "1.5"),
        ("float", "1.234,5", "1234.5"),
        ("float", "1,5E-03", "0.0015"),
        ("charstring", '"Al" <sip:a@b;x=1>, b', '"""Al"" <sip:a@b;x=1>, b"'),
        ("charstring", '" a "', '" a "'),
        ("charstring", 'a,"b" ,c', '"a,""b"" ,c"'),
        ("charstring", "omit", '"omit"'),
        ("universal charstring", "Jürgen\nM", '"Jürgen\\nM"'),
        ("octetstring", "0A'O", "'0A'O"),
        ("Way", "Tcp", "TCP"),
        ("Pair", "{ a := 1 }", "{ a := 1, b := omit }"),
        ("template integer", "(200 .. 299)", "(200 .. 299)"),
        ("template charstring", "*21#", '"*21#"'),
        ("template charstring", "omit", "omit"),
        ("inout integer", "5", "5"),
        ("@lazy integer", "5", "5"),
    ],
)
def test_a_cell_has_its_value(ttcn, formal, cell, logged):
    outcome = run_cell(ttcn, formal, cell)
    assert outcome.verdicts == {f"a.tc({logged}, 1)": "pass"}
    assert logged.strip('"')[:2].strip('"') in outcome.stdout.splitlines()[0]


@pytest.mark.parametrize(
    ("formal", "cell", "cause"),
    [
        ("integer", "2OO", "'2OO'"),
        ("integer", "200.5", "expected an integer"),
        ("integer", "1.000", "thousands or decimals"),
        ("float", "1,500", "thousands or decimals"),
        ("integer", "200-299", "a date or a range"),
        ("integer", "4.91711E+11", "rounded"),
        ("integer", "4.045E+02", "expected an integer"),
        ("integer", "1/2", "a date or a range"),
        ("integer", "", "the cell is empty"),
        ("charstring", "", "the cell is empty"),
        ("charstring", "4,91711E+11", "rounded"),
        ("charstring", "#N/A", "a formula"),
        ("charstring", "Jürgen", "outside ASCII"),
        ("boolean", "maybe", "expected a boolean"),
        ("Status", "99", "Status"),
        ("Way", "sctp", "no label sctp"),
        ("template (value) integer", "?", "template(value)"),
    ],
)
def test_a_bad_cell_is_named(ttcn, formal, cell, cause):
    message = refusal(run_cell(ttcn, formal, cell))
    assert message.startswith("t.csv:2:1: error: row 2, column A (p_x): ")
    assert cause in message


def test_among_semicolons_a_point_may_group_thousands(ttcn):
    assert "thousands" in refusal(run_cell(ttcn, "float", "1.500", ";"))


def test_a_single_column_may_have_decimal_commas(ttcn):
    outcome = run(ttcn, "x\n1,5\n2\n", script="testcase tc(float p_x) { setverdict(pass) }")
    assert list(outcome.verdicts) == ["a.tc(1.5)", "a.tc(2.0)"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("number,staus\n1,2\n", "row 1, column B: a.tc_dial has no parameter 'staus'; did you"),
        ("number,status,P_Number\n1,2,3\n", "row 1, column C: p_number already has column A"),
        ("number,number\n1,2\n", "row 1, column B: p_number already has column A"),
        ("status\n200\n", "needs a column for p_number"),
        ("112,200\n113,200\n", "row 1, column A: a.tc_dial has no parameter '112'"),
        ("Plan\nnumber,status\n,\n", "row 2: the table has no row below its header"),
        ("\n,,\n", "t.csv:"),
        ("", "the table is empty"),
        ("number\n112,200\n", "row 2, column B: this has no heading"),
        ("number,,status\n1,x,200\n", "row 2, column B: this has no heading"),
        ('number,status\n"a\nb",200\n\n1,x\n', "t.csv:5:2: error: row 4, column B (p_status)"),
        ('number,status\n"112,200\n113,200\n', "row 2: a cell begins with a quote"),
        ('number,status\n"1"2,200\n', "row 2: a cell goes on after its closing quote"),
        ("112,200\nnumber,status\n113,200\n", "row 1, column A: this reads as a test"),
        ("number,status\n1,200\nTotal,200\n", "row 3, column A: this looks like a row of sums"),
        (",number,status\n,1,200\n,SUMME:,200\n", "row 3, column B: this looks like a row of"),
        ("number\n1\nnumber\n2\n", "row 3, column A: this row repeats the header"),
        (b"number\n\xc8\xe2\xe0\xed\n", "row 2, column A: this is neither UTF-8"),
        (b"PK\3\4\0\0\0\0\x08\1", "binary"),
        ("number\n" + "1" * 200_000, "the limit is 131,072 characters"),
        ("number\n" + "," * 20_000 + "1", "the limit is 16,384 columns"),
    ],
    ids=lambda each: repr(each[:30]),
)
def test_a_bad_table_runs_nothing(ttcn, table, message):
    assert message in refusal(run(ttcn, table, "-k", "*", script=PLAIN + DIAL))


def test_every_bad_cell_is_named_and_rows_are_limited(ttcn, monkeypatch):
    assert refusal(run(ttcn, "number,status\n1,x\n2,200\n3,y\n")).count("error: row") == 2
    monkeypatch.setattr(tables, "MOST_ROWS", 2)
    assert "row 4: the table is too long" in refusal(run(ttcn, TABLE))


def test_rows_that_share_a_value_do_not_see_each_others_changes(ttcn):
    script = f"{TYPES} testcase tc(Pair p_x) {{ p_x.a := p_x.a + 1; setverdict(pass, p_x.a) }}"
    outcome = run(ttcn, "x\n{ a := 1 }\n{ a := 1 }\n", script=script)
    assert [each["reason"] for each in outcome.report["testcases"]] == ["2", "2"]


def test_a_default_is_worked_out_for_each_row(ttcn):
    script = """modulepar integer px_n := 1;
    type record of integer Numbers;
    testcase tc(out integer p_out, Numbers p_list := { 1 }, integer p_n := px_n) {
      p_list[lengthof(p_list)] := p_n; p_out := 1;
      setverdict(pass, p_list)
    }"""
    outcome = run(ttcn, "n,list\n5,\n,{ 3 }\n6,\n", "-p", "px_n=7", script=script)
    assert outcome.reasons == {
        "a.tc(-, { 1 }, 5)": "{ 1, 5 }",
        "a.tc(-, { 3 }, -)": "{ 3, 7 }",
        "a.tc(-, { 1 }, 6)": "{ 1, 6 }",
    }


def test_an_own_table_lies_beside_its_source_and_is_read_each_time(ttcn):
    outcome = ttcn("run", "s", files={"s/a.ttcn": OWN + PLAIN, "s/t.csv": TABLE})
    assert outcome.verdicts == ROWS | {"a.tc_plain": "pass"}
    outcome = ttcn("run", "s", "-k", "tc_dial", files={"s/t.csv": "number\n1\n"})
    assert outcome.verdicts == {'a.tc_dial("1", 200)': "pass"}
    outcome = ttcn("run", "s", "--data", "u.csv", files={"u.csv": "number\n2\n"})
    assert outcome.verdicts == {'a.tc_dial("2", 200)': "pass"}
    (ttcn.folder / "s/t.csv").unlink()
    assert "s/a.ttcn:2:10: error: there is no table s/t.csv" in refusal(ttcn("run", "s"))
    assert ttcn("run", "s", "-k", "tc_plain").status == 0


def test_a_group_gives_its_table_to_those_with_parameters(ttcn):
    script = f'group g {{ {DIAL} {PLAIN} }} with {{ extension "data t.csv"; extension "data x" }}'
    outcome = ttcn("run", "a.ttcn", files={"a.ttcn": script, "t.csv": TABLE})
    assert outcome.verdicts == ROWS | {"a.tc_plain": "pass"}


def test_a_table_beside_a_control_part_is_not_passed_over_in_silence(ttcn):
    files = {"a.ttcn": OWN + 'control { execute(tc_dial("1")) }', "t.csv": TABLE}
    outcome = ttcn("run", "a.ttcn", files=files)
    assert outcome.verdicts == {"a.tc_dial": "pass"}
    assert "choose it with -k tc_dial" in outcome.stderr
    listed = ttcn("run", "a.ttcn", "-c", "e.cfg", files={"e.cfg": "[EXECUTE]\na.tc_dial\n"})
    assert listed.verdicts == ROWS


def test_data_goes_to_the_test_cases_that_it_fits(ttcn):
    script = PLAIN + DIAL + "testcase tc_other(float p_wait) { setverdict(pass) }"
    assert run(ttcn, TABLE, script=script).verdicts == ROWS
    ttcn.write({"u.csv": "wait\n1\n"})
    both = run(ttcn, TABLE, "--data", "u.csv", script=script)
    assert both.verdicts == ROWS | {"a.tc_other(1.0)": "pass"}
    named = run(ttcn, TABLE, "-k", "tc_dial", "-k", "tc_other", script=script)
    assert "a.tc_other has no parameter" in refusal(named)
    assert "has a parameter for the table" in refusal(run(ttcn, TABLE, script=PLAIN))
    assert "--data" in refusal(ttcn("run", "a.ttcn", "t.csv"))
    assert "cannot read" in refusal(run(ttcn, TABLE, "--data", "absent.csv"))


@pytest.mark.parametrize(
    ("pattern", "numbers"),
    [
        ("tc_dial", ["*21#", "121#", "[1]", "a.b"]),
        ("a.tc_d*", ["*21#", "121#", "[1]", "a.b"]),
        ('tc_dial("*21#", 200)', ["*21#"]),
        ('a.tc_dial("[1]", 200)', ["[1]"]),
        ('tc_dial("a.b", 200)', ["a.b"]),
        ('tc_dial("?21#*', ["*21#", "121#"]),
        ("*121*", ["121#"]),
    ],
)
def test_rows_are_chosen_and_listed_by_name(ttcn, pattern, numbers):
    names = [f'a.tc_dial("{each}", 200)' for each in numbers]
    table = "number\n*21#\n121#\n[1]\na.b\n"
    assert list(run(ttcn, table, "-k", pattern, script=DIAL + PLAIN).verdicts) == names
    assert ttcn("list", "a.ttcn", "--data", "t.csv", "-k", pattern).stdout.splitlines() == names


def test_a_name_that_no_row_has_is_an_error(ttcn):
    assert "no row matches" in refusal(run(ttcn, TABLE, "-k", 'tc_dial("9", 200)'))
    assert "no row matches" in refusal(run(ttcn, TABLE, "-k", "*112*", "-k", "tc_dial(9)"))


def test_a_seed_repeats_a_row_that_is_chosen_alone(ttcn):
    script = "testcase tc(integer p_n) { setverdict(pass, rnd()) }"
    whole = run(ttcn, "n\n1\n2\n", "--seed", "1", script=script).reasons
    alone = run(ttcn, "n\n1\n2\n", "--seed", "1", "-k", "tc(2)", script=script).reasons
    assert whole["a.tc(1)"] != whole["a.tc(2)"] == alone["a.tc(2)"]


def test_each_report_names_the_row(ttcn):
    outcome = run(ttcn, TABLE + "112,200\n", "--junit", "j.xml", "--html", "r.html")
    assert 'FAIL  a.tc_dial("+49.30", 404)' in outcome.stdout
    assert "row 3 of t.csv" in outcome.stdout
    failed = outcome.report["testcases"][1]
    assert failed["arguments"] == {"p_number": '"+49.30"', "p_status": "404"}
    assert failed["row"] == "t.csv:3"
    cases = list(ElementTree.parse(ttcn.folder / "j.xml").iter("testcase"))
    names = [f"{each.get('classname')}.{each.get('name')}" for each in cases]
    assert names == [*ROWS, 'a.tc_dial("112", 200)[2]']
    assert "row 3 of t.csv" in cases[1].find("failure").text
    page = (ttcn.folder / "r.html").read_text().replace("&#34;", '"')
    assert 'tc_dial("+49.30", 404)' in page


def test_a_control_part_shows_its_arguments_and_keeps_its_names(ttcn):
    script = f"""{DIAL} testcase tc_late(@lazy integer p_n) {{ setverdict(pass) }}
    function f() return integer {{ log("evaluated"); return 1 }}
    control {{ execute(tc_dial("1")); execute(tc_dial("2", 200)); execute(tc_late(f())) }}"""
    outcome = ttcn("run", "a.ttcn", "--junit", "j.xml", files={"a.ttcn": script})
    assert 'PASS  a.tc_dial("2", 200)' in outcome.stdout
    assert "evaluated" not in outcome.stdout
    first = outcome.report["testcases"][0]
    assert (first["name"], first["arguments"]["p_number"]) == ("a.tc_dial", '"1"')
    second = list(ElementTree.parse(ttcn.folder / "j.xml").iter("testcase"))[1]
    assert second.get("name") == "tc_dial[2]"
    assert [each.get("value") for each in second.iter("property")] == ['"2"', "200"]


SECRETS = """type record Account { charstring user, charstring password }
const charstring c_secret := "hush-const";
testcase tc(charstring p_password, Account p_account, integer p_pin, charstring p_key) {
  log(p_password, p_account.password, p_pin); setverdict(fail, p_password)
}
"""


@pytest.mark.parametrize("has_table", [True, False])
def test_secret_arguments_show_nowhere(ttcn, has_table):
    rows = "".join(f'hush{n}x,"{{ ""al"", ""hush{n}y"" }}",73{n}519,5\n' for n in range(20))
    control = """control { var charstring v := "hu" & "sh";
      execute(tc(v & "-1", { c_secret, v & "-2" }, 730000 + 519, "5")) }"""
    files = {"a.ttcn": SECRETS + control, "t.csv": "password,account,pin,key\n" + rows}
    options = ["--junit", "j.xml", "--html", "r.html", *["--data", "t.csv"] * has_table]
    outcome = ttcn("run", "a.ttcn", *options, files=files)
    assert 'password := "********" }, ********, "5")' in outcome.stdout
    reports = [(ttcn.folder / each).read_text() for each in ("j.xml", "r.html", ".report.json")]
    for text in (outcome.stdout, *reports):
        assert "hush" not in text
        assert "730519" not in text


@pytest.mark.parametrize(
    "table", ["password,account,pin,key\nhushé,{ hush },hush,5,hush\n", "hush,hush2\n1,2\n"]
)
def test_an_error_quotes_no_secret_cell(ttcn, table):
    assert "hush" not in refusal(run(ttcn, table, script=SECRETS))


@pytest.mark.parametrize("body", ["setverdict(fail)", "setverdict(inconc)", "", "log(1 / p_n)"])
@pytest.mark.parametrize(
    "control",
    [
        "",
        "control { execute(tc_plain()); execute(tc_bad()); log(12345); execute(tc_last()) }",
        "control { execute(tc_plain()); while (true) {\n"
        "@try { execute(tc_bad()) } @catch (e) {} } }",
    ],
)
def test_x_stops_at_the_first_that_does_not_pass(ttcn, body, control):
    script = f"""{PLAIN} testcase tc_bad(integer p_n := 0) {{ {body} }}
    testcase tc_last() {{ setverdict(pass) }} {control}"""
    outcome = ttcn("run", "a.ttcn", "-x", "--junit", "j.xml", files={"a.ttcn": script})
    assert (outcome.status, list(outcome.verdicts)) == (1, ["a.tc_plain", "a.tc_bad"])
    assert "errors" not in outcome.report
    assert ": 12345" not in outcome.stdout
    assert ElementTree.parse(ttcn.folder / "j.xml").getroot().get("tests") == "2"


def test_x_goes_on_after_a_skip_and_stops_rows_and_later_control_parts(ttcn):
    skipped = 'testcase tc_no() { } with { extension "select false" }'
    outcome = run(ttcn, TABLE, "-x", "-k", "*", script=skipped + DIAL)
    assert list(outcome.verdicts.values()) == ["skipped", "pass", "fail"]
    files = {
        "b.ttcn": "control { var integer n := 0; log(1 / n) }",
        "c.ttcn": PLAIN + "control { execute(tc_plain()) }",
    }
    outcome = ttcn("run", "b.ttcn", "c.ttcn", "-x", files=files)
    assert (outcome.status, outcome.verdicts) == (1, {})


def test_an_interrupted_row_is_named(ttcn, monkeypatch):
    def interrupt(session, routine):
        raise KeyboardInterrupt

    monkeypatch.setattr(Session, "deselected", interrupt)
    outcome = run(ttcn, TABLE)
    assert outcome.status == 130
    assert 'interrupted during a.tc_dial("112", 200)' in outcome.report["errors"][0]["reason"]


def test_the_api_takes_a_table(ttcn):
    ttcn.write({"a.ttcn": DIAL, "t.csv": TABLE})
    result = pyttcn.run(ttcn.folder / "a.ttcn", data=ttcn.folder / "t.csv")
    assert {each.name: each.verdict for each in result.testcases} == ROWS
    assert result.testcases[0].arguments == (("p_number", '"112"'), ("p_status", "200"))
    ttcn.write({"t.csv": "number,status\n1,x\n"})
    with pytest.raises(pyttcn.Error) as caught:
        pyttcn.run(ttcn.folder / "a.ttcn", data=ttcn.folder / "t.csv")
    assert [(each.line, each.column) for each in caught.value.diagnostics] == [(2, 2)]


def python(ttcn, *words, typed=""):
    command = [sys.executable, *words]
    return subprocess.run(command, cwd=ttcn.folder, input=typed, capture_output=True, text=True)


def test_each_row_is_an_item_of_pytest(ttcn, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    ttcn.write({"a.ttcn": OWN, "t.csv": TABLE, "u.csv": "number\n::1\n::1\n"})
    pytest_ = [
        "-m",
        "pytest",
        "--ttcn",
        "-v",
        "-p",
        "pyttcn.interpreter.frontends.pytest_plugin.options",
    ]
    output = python(ttcn, *pytest_, "--junitxml=j.xml").stdout
    properties = ElementTree.parse(ttcn.folder / "j.xml").iter("property")
    assert {each.get("name"): each.get("value") for each in properties} == ROWS
    assert 'a.ttcn::tc_dial("+49.30", 404) FAILED' in output
    assert "1 failed, 2 passed" in output
    output = python(ttcn, *pytest_, "--ttcn-data=u.csv", r'a.ttcn::tc_dial(":\:1", 200)[2]').stdout
    assert " 1 passed" in output


@pytest.mark.parametrize(("script", "options"), [(OWN, []), (DIAL, ["--data", "t.csv"])])
def test_the_repl_runs_the_rows(ttcn, script, options):
    ttcn.write({"a.ttcn": script, "t.csv": TABLE})
    main = "from pyttcn.interpreter.frontends.cli.main import main; main()"
    done = python(ttcn, "-c", main, "repl", "a.ttcn", *options, typed=":run\n:run tc_dial\n")
    assert done.stdout.count('FAIL  a.tc_dial("+49.30", 404)') == 2


def test_a_run_without_a_table_imports_nothing_for_one(ttcn):
    ttcn.write({"a.ttcn": PLAIN})
    names = "session.rows", "session.arguments", "configuration.tables", "configuration.cells"
    code = "import sys, pyttcn; assert pyttcn.run('a.ttcn'); print(*sys.modules)"
    modules = python(ttcn, "-c", code).stdout.split()
    assert "pyttcn.interpreter.session.execution" in modules
    assert not {f"pyttcn.interpreter.{each}" for each in names} & set(modules)
