"""The plug-in, in a pytest run inside this one."""

import re
import subprocess
import sys
from types import SimpleNamespace

import pytest
from junitparser import JUnitXml

OWN_OPTIONS = """-p ttcn -p no:faulthandler -p no:unraisableexception
    --assert=plain --capture=sys -rsf""".split()
HEAD = "type component C {}\n"
GOOD = HEAD + "testcase tc() runs on C { setverdict(pass) }\n"
VERDICTS = """type component C {}
modulepar charstring px_password := "open sesame";
modulepar boolean pc_fax := false;
testcase tc_pass() runs on C { setverdict(pass) }
testcase tc_none() runs on C {}
testcase tc_inconc() runs on C { setverdict(inconc) }
testcase tc_fail() runs on C { log("said ", px_password); setverdict(fail, "is ", px_password) }
testcase tc_error() runs on C { var integer i; log(i + 1) }
testcase tc_fax() runs on C { setverdict(pass) } with { extension "select pc_fax" }
"""
CHOICE = """type component C {}
testcase tc_is(integer n) runs on C { if (n == 1) { setverdict(pass) } else { setverdict(fail) } }
testcase tc_a() runs on C { setverdict(pass) }
testcase tc_b() runs on C { setverdict(fail) }
testcase tc_long() runs on C { timer t := 9.0; t.start; t.timeout; setverdict(pass) }
testcase tc_off() runs on C { setverdict(pass) } with { extension "select false" }
"""


@pytest.fixture
def run(ttcn, monkeypatch, capsys):
    monkeypatch.chdir(ttcn.folder)
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")

    def run(*arguments, files=None, ask=("--ttcn",)):
        ttcn.write(files or {})
        reports = []

        class Recorder:
            def pytest_runtest_logreport(self, report):
                reports.append(report)

        status = pytest.main([*OWN_OPTIONS, *ask, *arguments], [Recorder()])
        calls = {each.nodeid: each for each in reports if each.when == "call"}
        outcomes = {name: each.outcome for name, each in calls.items()}
        text = "".join(capsys.readouterr())
        return SimpleNamespace(status=status, outcomes=outcomes, calls=calls, text=text)

    return run


def test_nothing_is_collected_unless_it_is_asked_for(run):
    unasked = run("--ttcn-simulate", files={"a.ttcn": GOOD}, ask=())
    assert unasked.status == pytest.ExitCode.NO_TESTS_COLLECTED
    assert "--ttcn-simulate does nothing without --ttcn" in unasked.text
    asked = run("-m", "ttcn", files={"pytest.ini": "[pytest]\nttcn = true"}, ask=())
    assert asked.outcomes == {"a.ttcn::tc": "passed"}


@pytest.mark.parametrize("option", ["--fixtures", "--fixtures-per-test"])
def test_pytests_own_listings_still_work(run, option):
    assert run(option, files={"a.ttcn": GOOD}).status == pytest.ExitCode.OK


def test_unasked_it_imports_next_to_nothing():
    code = """import sys, pyttcn.interpreter.frontends.pytest_plugin.options
print(sum(each.startswith("pyttcn") for each in sys.modules))"""
    assert subprocess.check_output([sys.executable, "-c", code]) == b"5\n"  # and its four parents


def test_only_pass_passes_and_the_text_is_that_of_the_console(run, ttcn):
    ran = run("--junitxml=junit.xml", files={"a.ttcn": VERDICTS})
    assert ran.status == 1
    assert list(ran.outcomes.values()) == ["passed", *["failed"] * 4, "skipped"]
    console = ttcn("run", "a.ttcn")
    for name in ("none", "inconc", "fail", "error"):
        word, _, text = ran.calls[f"a.ttcn::tc_{name}"].longreprtext.partition(" ")
        assert word == name.upper()
        assert text and text in console.stdout
    assert "said ********" in ran.calls["a.ttcn::tc_fail"].capstdout
    assert "a.ttcn:9: not selected: pc_fax is false" in ran.text
    assert ".py" not in ran.text
    assert "sesame" not in ran.text + (ttcn.folder / "junit.xml").read_text()
    (suite,) = JUnitXml.fromfile("junit.xml")
    assert (suite.tests, suite.failures, suite.skipped) == (6, 4, 1)
    properties = re.findall(r'<property name="(.*?)" value="(.*?)"', suite.tostring().decode())
    assert dict(properties) == console.verdicts


def test_a_failure_has_its_ladder(run, ttcn):
    ttcn("init", "mon été")
    text = (ttcn.folder / "mon été/calls.ttcn").read_text().replace("dialog, 180", "dialog, 183")
    ran = run("mon été", "--ttcn-simulate", "--ttcn-verbose", files={"mon été/calls.ttcn": text})
    failed = ran.calls["mon été/calls.ttcn::tc_call"]
    assert re.search(r"FAIL mon été/calls.ttcn:\d+(.|\n)*- INVITE -+>", failed.longreprtext)
    assert "mtc -> 127.0.0.1:5062: INVITE" in failed.capstdout


@pytest.mark.parametrize("words", [("-k", "pass"), ("-k", "a.tc_pass"), ("a.ttcn::tc_pass",)])
def test_one_test_case_can_be_chosen(run, words):
    assert run(*words, files={"a.ttcn": VERDICTS}).outcomes == {"a.ttcn::tc_pass": "passed"}


def test_the_last_failures_run_again(run):
    first = run(files={"a.ttcn": VERDICTS, "b.ttcn": GOOD})
    assert run("--lf").outcomes == {k: v for k, v in first.outcomes.items() if v == "failed"}


@pytest.mark.parametrize(
    ("files", "option", "cause"),
    [
        ({"z.ttcn": "const integer c := absent;"}, "-q", "z.ttcn:1:20: error: "),
        ({"z.ttcn": "modulepar integer p := 0; const integer c := 1 / p;"}, "-q", "zero"),
        ({"ttcn.cfg": "[EXECUTE]\na.absent"}, "-q", "ttcn.cfg:2:1: error: "),
        ({}, "--ttcn-param=px_absent=1", "px_absent"),
        ({}, "--ttcn-config=absent.cfg", "absent.cfg"),
        ({}, "--ttcn-sut=a.absent", "the stand-in a.absent"),
        ({}, "--ttcn-timeout=-1", "above 0"),
        ({}, "--ttcn-strict", "a.ttcn:1:1: error: "),
    ],
)
def test_bad_input_is_one_collection_error(run, files, option, cause):
    ran = run(option, files={"a.ttcn": GOOD, "b.ttcn": GOOD, **files})
    assert (ran.status, ran.outcomes) == (pytest.ExitCode.INTERRUPTED, {})
    assert cause in ran.text
    assert "1 error during collection" in ran.text
    assert ".py" not in ran.text


def test_the_options_reach_the_run(run):
    files = {
        "lib/L.ttcn": "modulepar integer px_a, px_b; type port P message { inout integer }",
        "x.cfg": "[MODULE_PARAMETERS]\npx_a := 1\npx_b := 1",
        "s/a.ttcn": """import from L all; type component C { port P p }
            testcase tc() runs on C { p.send(px_a + px_b); expect p.receive(3) }
            testcase tc_endless() runs on C { while (true) {} }""",
    }
    options = "include=lib config=x.cfg param=px_b=2 loopback timeout=0.1".split()
    ran = run("s", *(f"--ttcn-{each}" for each in options), files=files)
    assert ran.outcomes == {"s/a.ttcn::tc": "passed", "s/a.ttcn::tc_endless": "failed"}
    assert "did not end within" in ran.text


def test_a_seed_gives_the_same_numbers_whatever_ran_before(run, ttcn):
    text = GOOD + "testcase tc_draw() runs on C { setverdict(fail, rnd()) }"
    whole = run("--ttcn-seed=7", files={"a.ttcn": text}).calls["a.ttcn::tc_draw"].longreprtext
    alone = ttcn("run", ".", "-k", "tc_draw", "--seed", "7").reasons["a.tc_draw"]
    assert alone in whole
    assert alone not in run("--ttcn-seed=8").text


def test_each_configuration_makes_a_suite_which_is_loaded_once(run, monkeypatch):
    from pyttcn.interpreter.session import loading

    loaded, load = [], loading.load
    monkeypatch.setattr(loading, "load", lambda *a, **k: loaded.append(a[0]) or load(*a, **k))
    files = {"venv/pyvenv.cfg": "", "venv/broken.ttcn": "?", "loose.ttcn": GOOD, ".#a.ttcn": "?"}
    for name, value in (("one", "pass"), ("two", "fail")):
        files[f"{name}/ttcn.cfg"] = f"[MODULE_PARAMETERS]\npx := {value}"
        files[f"{name}/base.ttcn"] = HEAD + "modulepar verdicttype px;"
        files[f"{name}/in/a.ttcn"] = (
            "import from base all; testcase tc() runs on C { setverdict(px) }"
        )
    assert run(files=files).outcomes == {
        "loose.ttcn::tc": "passed",
        "one/in/a.ttcn::tc": "passed",
        "two/in/a.ttcn::tc": "failed",
    }
    assert [len(each) for each in loaded] == [1, 2, 2]
    assert run("one/in/a.ttcn::tc").outcomes == {"one/in/a.ttcn::tc": "passed"}


def test_a_file_with_no_configuration_is_loaded_without_its_neighbours(run):
    assert run("a.ttcn", files={"a.ttcn": GOOD, "b.ttcn": "?"}).outcomes == {"a.ttcn::tc": "passed"}


def test_the_configuration_of_a_given_folder_holds_for_all_in_it(run):
    files = {"s/ttcn.cfg": "[EXECUTE]\na.tc_a", "s/in/ttcn.cfg": "[EXECUTE]\na.tc_b"}
    files["s/in/a.ttcn"] = CHOICE
    assert run("s", files=files).outcomes == {"s/in/a.ttcn::tc_a": "passed"}
    assert run("s/in").outcomes == {"s/in/a.ttcn::tc_b": "failed"}


def test_every_kind_of_file_is_collected_once(run, ttcn):
    files = {"s/a.ttcn3": GOOD, "s/b.ttcnpp": '#include "b.ttcnin"\n', "s/b.ttcnin": GOOD}
    ttcn.write({**files, "far/d.ttcn": GOOD})
    (ttcn.folder / "s/c.ttcn3").symlink_to("a.ttcn3")
    (ttcn.folder / "s/link").symlink_to("../far")
    assert list(run("s").outcomes) == ["s/a.ttcn3::tc", "s/b.ttcnpp::tc", "s/link/d.ttcn::tc"]


def test_a_file_may_hold_several_modules(run):
    ran = run(files={"a.ttcn": f"module M {{ {GOOD} }} module N {{ {GOOD} }}"})
    assert list(ran.outcomes) == ["a.ttcn::M.tc", "a.ttcn::N.tc"]


def test_a_control_part_that_is_a_list_is_taken_apart(run):
    control = """import from a all; control {
        execute(tc_is(2)); execute(tc_a()); execute(tc_is(1)); execute(tc_long(), 1.0) }"""
    ran = run("--ttcn-simulate", files={"a.ttcn": CHOICE, "main.ttcn": control})
    assert list(ran.outcomes.items()) == [
        ("main.ttcn::a.tc_is[1]", "failed"),
        ("main.ttcn::a.tc_a", "passed"),
        ("main.ttcn::a.tc_is[2]", "passed"),
        ("main.ttcn::a.tc_long", "failed"),
    ]
    assert "would run them: a.tc_b, a.tc_off\n" in ran.text
    assert run("main.ttcn::a.tc_is[2]").outcomes == {"main.ttcn::a.tc_is[2]": "passed"}
    assert run("-k", "tc_a").outcomes == {"main.ttcn::a.tc_a": "passed"}


@pytest.mark.parametrize(
    ("body", "outcome", "text"),
    [
        ("if (execute(tc_a()) == fail) { execute(tc_b()) } execute(tc_off())", "passed", ""),
        ("if (execute(tc_a()) == pass) { execute(tc_b()) }", "failed", "FAIL  a.tc_b"),
        ("for (var integer i := 0; i < 2; i := i + 1) { execute(tc_is(i)) }", "failed", "a.tc_is"),
        ("execute(tc_is(f_after_b()))", "failed", "FAIL  a.tc_b"),
        ("execute(tc_a()); execute(tc_is(1 / px))", "failed", "zero"),
        ("log(1); execute(tc_off())", "skipped", "not selected"),
        ("", "failed", "executed no test case"),
    ],
)
def test_any_other_control_part_runs_whole(run, ttcn, body, outcome, text):
    more = """modulepar integer px := 0;
        function f_after_b() return integer { execute(tc_b()); return 1 }"""
    ran = run(files={"a.ttcn": f"{CHOICE} {more} control {{ {body} }}"})
    assert ran.outcomes == {"a.ttcn::control": outcome}
    assert text in ran.text
    assert (ttcn("run", ".").status == 0) == (outcome == "passed")


def test_the_execute_list_chooses_and_orders(run):
    files = {"s/a.ttcn": CHOICE, "s/b.ttcn": "import from far all;" + GOOD, "lib/far.ttcn": GOOD}
    files["s/ttcn.cfg"] = "[EXECUTE]\nb.tc\nfar.tc\na.tc_a"
    ran = run("s", "--ttcn-include=lib", files=files)
    assert list(ran.outcomes) == ["s/b.ttcn::tc", "s/a.ttcn::far.tc", "s/a.ttcn::tc_a"]
    assert "would run them: a.tc_is, a.tc_b, a.tc_long, a.tc_off\n" in ran.text


def test_what_is_left_out_runs_only_by_name(run):
    files = {"a.ttcn": CHOICE, "ttcn.cfg": "[EXECUTE]\na.tc_a"}
    assert run("-k", "not tc_long", files=files).outcomes == {"a.ttcn::tc_a": "passed"}
    for words in (("-k", "tc_b"), ("a.ttcn::tc_b",), ("--lf",)):
        assert run(*words).outcomes == {"a.ttcn::tc_b": "failed"}
    assert "needs arguments" in run("a.ttcn::tc_is").calls["a.ttcn::tc_is"].longreprtext


def test_a_mended_suite_does_not_make_last_failed_run_what_is_left_out(run):
    run(files={"a.ttcn": CHOICE + "?", "ttcn.cfg": "[EXECUTE]\na.tc_a"})
    run(files={"a.ttcn": CHOICE})
    assert run("--lf").outcomes == {"a.ttcn::tc_a": "passed"}


def test_a_suffix_in_capitals_is_collected_as_ttcn_run_would(run):
    assert run(files={"a.TTCN": GOOD}).outcomes == {"a.TTCN::tc": "passed"}
