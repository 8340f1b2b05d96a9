"""What `ttcn` does with good and bad input: statuses, the JSON report and the key phrases."""

import os
import re
import signal
import subprocess
import sys

import pytest

NODE = "type port Wire message { inout integer }\ntype component Node { port Wire p }\n"
TTCN = [sys.executable, "-c", "from pyttcn.interpreter.frontends.cli.main import main; main()"]


def script(more="", **bodies):
    """The file m.ttcn. Its first test case is on line 3, and each takes one line."""
    cases = "".join(f"testcase {name}() runs on Node {{ {e} }}\n" for name, e in bodies.items())
    return {"m.ttcn": NODE + cases + more}


PASSING = script(tc_a="setverdict(pass)")


def errors(outcome):
    assert outcome.status == 2, outcome
    assert "Traceback" not in outcome.stderr
    return re.findall(r"(?m)^(\S+:\d+):\d+: error: (.*)", outcome.stderr)


# ---- Verdicts and exit statuses


@pytest.mark.parametrize(
    ("body", "verdict", "status"),
    [
        ("setverdict(pass)", "pass", 0),
        ("setverdict(inconc)", "inconc", 1),
        ("setverdict(fail)", "fail", 1),
        ("testcase.stop", "error", 1),
        ("", "none", 1),
    ],
)
def test_only_pass_exits_with_zero_whatever_follows(ttcn, body, verdict, status):
    outcome = ttcn("run", "m.ttcn", files=script(tc_a=body, tc_b="setverdict(pass)"))
    assert (outcome.status, outcome.verdicts) == (status, {"m.tc_a": verdict, "m.tc_b": "pass"})
    assert outcome.report["passed"] is (status == 0)


def test_the_json_report(ttcn):
    files = script(tc_a="setverdict(inconc)", tc_b='setverdict(fail, "why ", 1)')
    report = ttcn("run", "m.ttcn", "--json", "out.json", "--seed", "7", files=files).report
    assert (report["format"], report["verdict"], report["seed"]) == (1, "fail", 7)
    last = report["testcases"][1]
    assert (last["name"], last["verdict"], last["reason"]) == ("m.tc_b", "fail", "why 1")
    assert last["seconds"] >= 0


@pytest.mark.parametrize(
    ("arguments", "files", "phrase"),
    [
        (["run"], {}, "PATH"),
        (["run", "m.ttcn", "--no-such-option"], PASSING, "--no-such-option"),
        (["run", "absent.ttcn"], {}, "absent.ttcn"),
        (["check", "."], {"notes.txt": ""}, "there is no .ttcn"),
        (["run", "m.ttcn"], script(), "nothing to run"),
        (["run", "m.ttcn"], script("control {}", tc_a=""), "executed no test case"),
        (["run", "m.ttcn", "-k", "tc_z*"], PASSING, "matches tc_z*"),
        (["run", "m.ttcn", "-k", "*", "-k", "tc_z"], PASSING, "matches tc_z"),
        (["run", "m.ttcn", "-c", "absent.cfg"], PASSING, "absent.cfg"),
        (["run", "m.ttcn", "-k", "tc_aa"], PASSING, "did you mean tc_a?"),
        (["run", "m.ttcn", "-k", "a"], PASSING, "write '*a*'"),
        (["run", "m.ttcn", "-c", ""], PASSING, "the configuration is empty"),
        (["repl", "m.ttcn", "-c", ""], PASSING, "the configuration is empty"),
        (["run", "m.ttcn", "--sut", ""], PASSING, "the stand-in is empty"),
        (["run", "m.ttcn", "LAB.CFG"], PASSING, "with the option -c"),
        (["repl", "m.ttcn", "lab.cfg"], PASSING, "with the option -c"),
        (["run", "m.ttcn", "--junit", "-"], PASSING, "/dev/stdout"),
        (["run", "m.ttcn", "--timeout", "0"], PASSING, "--timeout"),
        (["run", "m.ttcn", "--json", "m.ttcn/out.json"], PASSING, "m.ttcn/out.json"),
        (["run", "m.ttcn", "--sut", "m.tc_a"], PASSING, "the stand-in m.tc_a"),
        (["serve", "m.ttcn", "m.f_absent"], PASSING, "the stand-in m.f_absent"),
        (["check", "m.ttcn"], {"m.ttcn": b"\x7fELF\0\0\0\1\0"}, "m.ttcn"),
        (["check", "."], {"a.ttcn": "module M {}", "b.ttcn": "module M {}"}, "already a module M"),
    ],
)
def test_bad_usage_exits_with_two(ttcn, arguments, files, phrase):
    outcome = ttcn(*arguments, files=files)
    assert outcome.status == 2
    assert phrase in outcome.stderr


def test_a_run_in_which_all_is_skipped_is_no_success(ttcn):
    skipped = 'testcase tc_b() runs on Node {} with { extension "select false" }'
    assert ttcn("run", "m.ttcn", files=script(skipped)).status == 2
    outcome = ttcn("run", "m.ttcn", files=script(skipped, tc_a="setverdict(pass)"))
    assert (outcome.status, outcome.verdicts["m.tc_b"]) == (0, "skipped")


def test_a_bug_of_ours_exits_with_three(ttcn, monkeypatch):
    monkeypatch.delenv("PYTTCN_TRACEBACK", raising=False)
    monkeypatch.setattr("pyttcn.interpreter.runtime.timers.Timer.start", lambda *_: [][0])
    hidden = "timer t; @try { t.start(1.0) } @catch (v) {} setverdict(pass)"
    outcome = ttcn("run", "m.ttcn", files=script(tc_a=hidden))
    assert outcome.status == 3
    assert "internal error" in outcome.stderr
    assert "Traceback" not in outcome.stderr


# ---- Errors in the source


@pytest.mark.parametrize("command", ["check", "run", "list"])
def test_an_error_shows_its_place_line_and_caret(ttcn, command):
    outcome = ttcn(command, "m.ttcn", files={"m.ttcn": '\n\tconst integer c := "one";\n'})
    heading, line, caret = outcome.stderr.splitlines()
    assert (outcome.status, outcome.stdout) == (2, "")
    assert heading.startswith("m.ttcn:2:21: error: expected integer")
    assert caret.expandtabs().index("^") == line.expandtabs().index('"one"')


def test_errors_in_several_files_come_at_once_with_no_cascade(ttcn):
    files = {
        "a.ttcn": "const integer c_a := ;\ntype record R { Absent x }\nfunction f( {}\n",
        "b.ttcn": "import from a all;\nconst R c_b := { c_a };\nconst float c_c := true;\n"
        "function g() { f(c_b.x) }",
    }
    places = [place for place, _ in errors(ttcn("check", "a.ttcn", "b.ttcn", files=files))]
    assert sorted(places) == ["a.ttcn:1", "a.ttcn:2", "a.ttcn:3", "b.ttcn:3"]


def test_syntax_only_resolves_nothing(ttcn):
    files = {"m.ttcn": "import from Absent all; const T c := f()", "n.ttcn": "const T c :="}
    assert ttcn("check", "--syntax-only", "m.ttcn", files=files).status == 0
    assert len(errors(ttcn("check", "--syntax-only", "n.ttcn"))) == 1


def test_typographic_quotes_from_a_windows_editor_are_named(ttcn):
    text = "const charstring c := \u201cINVITE\u201d;".encode("cp1252")
    ((_, message),) = errors(ttcn("check", "m.ttcn", files={"m.ttcn": text}))
    assert "typographic quote" in message


@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [("utf-8", "\r"), ("utf-8-sig", "\n"), ("utf-16", "\r\n"), ("latin-1", "\r\n")],
)
def test_source_and_configuration_read_alike_in_any_encoding(ttcn, encoding, line_end):
    files = script(
        "modulepar universal charstring px_text; // Grüße\n",
        tc_a='setverdict(fail, px_text == "é", unichar2int(px_text), " ", __LINE__)',
    ) | {"ttcn.cfg": '# Grüße\n[MODULE_PARAMETERS]\npx_text := "é"\n'}
    encoded = {name: e.replace("\n", line_end).encode(encoding) for name, e in files.items()}
    assert ttcn("run", "m.ttcn", files=encoded).reasons == {"m.tc_a": "true233 3"}


def test_an_ascii_locale_changes_nothing(ttcn):
    ttcn.write(script(tc_a='setverdict(fail, "é", lengthof("é€"))'))
    plain = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run(
        [*TTCN, "run", "m.ttcn", "--json", "out.json"],
        cwd=ttcn.folder,
        env=os.environ | plain,
        capture_output=True,
    )
    assert (done.returncode, done.stderr) == (1, b"")
    assert '"\\u00e92"' in (ttcn.folder / "out.json").read_text()


@pytest.mark.parametrize(
    "body",
    [
        "if (v == 0) {}" + "".join(f" else if (v == {n}) {{}}" for n in range(1, 400)),
        "select (v) {" + "".join(f" case ({n}) {{}}" for n in range(1000)) + "}",
        "v := v" + " + 1" * 400,
        "while (v > 0) {" * 25 + "v := 0" + "}" * 25,
    ],
    ids=["else if", "select", "sum", "loops"],
)
def test_a_very_long_statement_runs_or_is_refused_in_words(ttcn, body):
    files = script(tc_a=f"var integer v := 1; {body}; setverdict(pass)")
    outcome = ttcn("run", "m.ttcn", files=files)
    assert outcome.status == 0 or "nested too deeply" in errors(outcome)[0][1]


# ---- Imports


def test_imports_are_found_beside_in_folders_and_before_the_library(ttcn):
    files = {
        "suite/m.ttcn": NODE + "import from SIP all; import from Far all;\n"
        "testcase tc_a() runs on Node { if (c_mine + c_far == 3) { setverdict(pass) } }",
        "suite/SIP.ttcn": "const integer c_mine := 1",
        "far/any_name.ttcn3": "module Far { const integer c_far := 2; type component C {}\n"
        "testcase tc_not_asked_for() runs on C {} }",
    }
    assert "-I" in errors(ttcn("run", "suite/m.ttcn", files=files))[0][1]
    assert ttcn("run", "suite/m.ttcn", "-I", "far").verdicts == {"m.tc_a": "pass"}


def test_modules_may_import_each_other(ttcn):
    files = script(
        "import from n all; const integer c_one := 1",
        tc_a="if (c_two == 2) { setverdict(pass) }",
    ) | {"n.ttcn": "import from m all; const integer c_two := c_one + 1"}
    assert ttcn("run", "m.ttcn", files=files).status == 0


# ---- Module parameters

PARAMETERS = script(
    "modulepar integer px_count := 1; modulepar charstring px_host;\n"
    'const charstring c_uri := "sip:" & px_host; const integer c_double := 2 * px_count',
    tc_count="setverdict(inconc, c_double)",
    tc_host='setverdict(inconc, c_uri & "")',
)


def test_the_command_line_wins_over_the_folders_configuration(ttcn):
    files = PARAMETERS | {"ttcn.cfg": '[MODULE_PARAMETERS]\npx_count := 2\npx_host := "a"'}
    assert list(ttcn("run", ".", files=files).reasons.values()) == ["4", "sip:a"]
    outcome = ttcn("run", "m.ttcn", "-p", "m.px_count=3", "-p", "px_host=b:5060")
    assert list(outcome.reasons.values()) == ["6", "sip:b:5060"]
    outcome = ttcn("run", "m.ttcn", "-c", "other.cfg", files={"other.cfg": ""})
    assert outcome.reasons["m.tc_count"] == "2"


@pytest.mark.parametrize(
    ("entry", "phrase"), [("px_cuont=2", "did you mean px_count"), ("px_count=2.5", "integer")]
)
def test_a_bad_parameter_is_refused_before_the_run(ttcn, entry, phrase):
    given = ttcn("run", "m.ttcn", "-p", entry, files=PARAMETERS)
    assert (given.status, given.stdout) == (2, "")
    assert phrase in given.stderr
    files = {"ttcn.cfg": f"[MODULE_PARAMETERS]\n\n{entry.replace('=', ' := ')}"}
    ((place, message),) = errors(ttcn("run", "m.ttcn", files=files))
    assert place == "ttcn.cfg:3"
    assert phrase in message


def test_a_constant_logs_once_and_a_refused_key_is_not_shown(ttcn):
    more = """modulepar integer px := 1; modulepar octetstring px_key;
        function f() return integer { log("px is ", px); return px } const integer c := f();"""
    outcome = ttcn("run", "m.ttcn", "-p", "px=2", files=script(more, tc_a="setverdict(pass)"))
    assert re.findall(r"px is \d", outcome.stdout) == ["px is 2"]
    refused = ttcn("run", "m.ttcn", "-p", "px_key=c0ffee")
    assert "px_key: expected an octetstring" in refused.stderr
    assert "c0ffee" not in refused.stderr


def test_an_unset_parameter_stops_only_its_users_and_says_how_to_set_it(ttcn):
    outcome = ttcn("run", "m.ttcn", files=PARAMETERS)
    assert outcome.verdicts == {"m.tc_count": "inconc", "m.tc_host": "error"}
    assert "-p px_host=VALUE" in outcome.reasons["m.tc_host"]


def test_the_configuration_sets_the_times_of_expect(ttcn):
    files = script(
        tc_a="expect p.receive", tc_b="timer t := 1.4; t.start; expect t.timeout after 1.0"
    ) | {"ttcn.cfg": "[PYTTCN]\nexpect_timeout := 0.25\ntimer_tolerance := 0.5"}
    outcome = ttcn("run", "m.ttcn", "--simulate", files=files)
    assert "within 0.25 s" in outcome.reasons["m.tc_a"]
    assert outcome.verdicts["m.tc_b"] == "pass"


@pytest.mark.parametrize(
    "name",
    ["expect_timeout", "timer_tolerance", "loss", "repeat", "reorder", "delay", "sut", "other"],
)
def test_a_bad_setting_is_refused_at_its_line_before_the_run(ttcn, name):
    outcome = ttcn("run", "m.ttcn", files=PASSING | {"ttcn.cfg": f"[PYTTCN]\n{name} := often"})
    assert (outcome.status, outcome.stdout) == (2, "")
    assert outcome.stderr.startswith("ttcn.cfg:2:1: error:")


# ---- Errors in the run


def test_an_error_has_a_call_stack_and_the_next_test_case_runs(ttcn):
    files = script(
        "function f_outer() { log(f_inner(0)) }\n"
        "function f_inner(integer n) return integer { return 1 / n }",
        tc_a="f_outer()",
        tc_b="setverdict(pass)",
    )
    outcome = ttcn("run", "m.ttcn", files=files)
    assert outcome.verdicts == {"m.tc_a": "error", "m.tc_b": "pass"}
    assert outcome.report["testcases"][0]["stack"] == [
        "m.ttcn:6:53 in m.f_inner",
        "m.ttcn:5:26 in m.f_outer",
        "m.ttcn:3:32 in m.tc_a",
    ]
    assert "division by zero" in outcome.stdout
    assert ".py" not in outcome.stdout + outcome.stderr


@pytest.mark.parametrize(
    "body",
    ["f_again()", "a_again()", "log(mw_again(0))", "Node.create.start(f_again()); p.receive"],
)
def test_endless_recursion_is_an_error(ttcn, body):
    more = """function f_again() runs on Node { f_again() }
        altstep a_again() runs on Node { [] a_again() {} }
        type record Chain { Chain next optional }
        function f_chain(integer n) return template Chain { return mw_again(n + 1) }
        template Chain mw_again(integer n) := { f_chain(n) }"""
    files = script(more, tc_a=body, tc_b="setverdict(pass)")
    outcome = ttcn("run", "m.ttcn", "--loopback", files=files)
    assert outcome.verdicts == {"m.tc_a": "error", "m.tc_b": "pass"}
    assert "recursion" in outcome.reasons["m.tc_a"]


@pytest.mark.parametrize("clock", [[], ["--simulate"]])
def test_a_deadlock_says_who_waits_for_what(ttcn, clock):
    files = script(
        "function f_wait() runs on Node { p.receive(1) }",
        tc_a='var Node v := Node.create("peer"); connect(self:p, v:p); v.start(f_wait());'
        " timer t := 1E6; t.start; p.send(2); setverdict(pass); v.done",
    )
    reason = ttcn("run", "m.ttcn", *clock, files=files).reasons["m.tc_a"]
    for phrase in (
        "deadlock",
        "mtc waits for",
        "v.done",
        "peer",
        "m.ttcn:4: p.receive(1)",
        "got 2",
    ):
        assert phrase in reason


@pytest.mark.parametrize(
    "body",
    [
        "while (true) {}",
        "timer t := 1E6; t.start; t.timeout",
        "alt { [f_spin()] p.receive {} }",
        "while (true) { @try { while (true) {} } @catch (v) {} }",
    ],
)
def test_the_timeout_ends_a_test_case_as_an_error(ttcn, body):
    more = "function f_spin() return boolean { while (true) {} return true }"
    files = script(more, tc_a=f"setverdict(pass); {body}", tc_b="")
    outcome = ttcn("run", "m.ttcn", "--timeout", "0.05", "--loopback", files=files)
    assert (outcome.status, outcome.verdicts["m.tc_a"]) == (1, "error")
    assert "--timeout" in outcome.reasons["m.tc_a"]
    assert "m.tc_b" in outcome.verdicts


@pytest.mark.parametrize(
    "more",
    [
        "control { execute(tc_a()); var integer v := 0; log(1 / v) }",
        "modulepar integer px_zero := 0; const integer c := 1 / px_zero",
    ],
)
def test_an_error_outside_the_test_cases_makes_the_run_an_error(ttcn, more):
    outcome = ttcn("run", "m.ttcn", files=script(more, tc_a="setverdict(pass)"))
    assert (outcome.status, outcome.report["verdict"]) == (1, "error")
    assert "division by zero" in outcome.report["errors"][0]["reason"]


def test_a_system_port_needs_an_adapter_or_loopback(ttcn):
    files = script(tc_a="map(self:p, system:p); p.send(1); expect p.receive(1)")
    assert "has no adapter" in ttcn("run", "m.ttcn", files=files).reasons["m.tc_a"]
    assert ttcn("run", "m.ttcn", "--loopback").status == 0


def test_a_seed_repeats_a_run(ttcn):
    ttcn.write(script(tc_a="setverdict(inconc, rnd())"))
    first, other, again = (ttcn("run", "m.ttcn", "--seed", each).reasons for each in "121")
    assert first == again != other


def test_a_test_case_alone_gets_the_random_numbers_that_it_got_in_its_suite(ttcn):
    ttcn.write(script(tc_a="setverdict(inconc, rnd())", tc_b="setverdict(inconc, rnd())"))
    together = ttcn("run", "m.ttcn", "--seed", "1").reasons
    alone = ttcn("run", "m.ttcn", "--seed", "1", "-k", "tc_b").reasons
    assert alone["m.tc_b"] == together["m.tc_b"] != together["m.tc_a"]


# ---- Choosing what runs

SUITE = script(
    "testcase tc_needs(integer p_n) runs on Node { setverdict(pass) }\n"
    "testcase tc_has(verdicttype p_v := pass) runs on Node { setverdict(p_v) }\n"
    "control { execute(tc_b()); execute(tc_needs(1)) }",
    tc_a="setverdict(pass)",
    tc_b="setverdict(pass)",
)


@pytest.mark.parametrize(
    ("patterns", "listed", "expected"),
    [
        ([], "", "tc_b tc_needs"),
        (["*"], "", "tc_a tc_b tc_has"),
        (["tc_h*", "m.tc_a", "tc_?as"], "", "tc_a tc_has"),
        ([], "m.tc_has\nm.tc_a", "tc_has tc_a"),
        ([], "m.*\nm.control", "tc_a tc_b tc_has tc_b tc_needs"),
        (["tc_b"], "m.tc_a", "tc_b"),
    ],
)
def test_what_runs(ttcn, patterns, listed, expected):
    files = SUITE | {"ttcn.cfg": f"[EXECUTE]\n{listed}"}
    outcome = ttcn("run", "m.ttcn", *(f"-k{each}" for each in patterns), files=files)
    assert outcome.status == 0
    assert [each["name"][2:] for each in outcome.report["testcases"]] == expected.split()


@pytest.mark.parametrize(
    ("entry", "phrase"), [("m.tc_hass", "did you mean m.tc_has"), ("m.tc_needs", "needs arguments")]
)
def test_a_bad_entry_under_execute_is_refused_before_the_run(ttcn, entry, phrase):
    outcome = ttcn("run", "m.ttcn", files=SUITE | {"ttcn.cfg": f"[EXECUTE]\nm.tc_a\n{entry}"})
    ((place, message),) = errors(outcome)
    assert (place, outcome.stdout) == ("ttcn.cfg:3", "")
    assert phrase in message


def test_external_commands_never_run(ttcn):
    sections = '[EXTERNAL_COMMANDS]\nBeginTestCase := "touch ran"\n[LOGGING]\nFileMask := LOG_ALL'
    outcome = ttcn("run", "m.ttcn", "-v", files=PASSING | {"ttcn.cfg": sections})
    assert outcome.status == 0
    assert "EXTERNAL_COMMANDS" in outcome.stderr
    assert "[LOGGING]" in outcome.stderr
    assert not (ttcn.folder / "ran").exists()


def test_list(ttcn):
    names = ttcn("list", "m.ttcn", files=SUITE).stdout.split()
    assert names == ["m.tc_a", "m.tc_b", "m.tc_needs", "m.tc_has"]
    assert ttcn("list", "m.ttcn", "-k", "*_b").stdout.split() == ["m.tc_b"]


# ---- Stand-ins


def stand_in(body):
    text = f"import from m all; function f_peer() runs on Node {{ {body} }}"
    return {"peer.ttcn": text}


@pytest.mark.parametrize(
    ("theirs", "ours", "verdict"),
    [
        ("setverdict(fail)", "setverdict(pass)", "pass"),
        ("setverdict(pass)", "", "none"),
        ("while (true) {}", "setverdict(pass)", "pass"),
        ("var integer v := 0; log(1 / v)", "setverdict(pass)", "error"),
        ("timer t := 9.0; t.start; t.timeout", "all component.done; setverdict(pass)", "pass"),
    ],
)
def test_a_stand_ins_verdict_does_not_count_but_its_errors_do(ttcn, theirs, ours, verdict):
    files = script(tc_a=ours, tc_b=ours) | stand_in(theirs)
    outcome = ttcn("run", "m.ttcn", "--simulate", "--sut", "peer.f_peer", files=files)
    assert outcome.verdicts == {"m.tc_a": verdict, "m.tc_b": verdict}


def test_none_turns_the_configured_stand_in_off(ttcn):
    files = PASSING | stand_in("var integer v; log(v + 1)")
    ttcn.write(files | {"ttcn.cfg": "[PYTTCN]\nsut := peer.f_peer"})
    assert ttcn("run", "m.ttcn").verdicts == {"m.tc_a": "error"}
    assert ttcn("run", "m.ttcn", "--sut", "none").status == 0


@pytest.mark.parametrize(("body", "status"), [("log(1)", 0), ("var integer v; log(v + 1)", 1)])
def test_serve_ends_with_its_stand_in(ttcn, body, status):
    assert ttcn("serve", "m.ttcn", "peer.f_peer", files=PASSING | stand_in(body)).status == status


def test_serve_says_that_it_is_ready_and_ends_quietly_when_told_to(ttcn):
    ttcn.write(PASSING | stand_in("timer t := 600.0; t.start; t.timeout"))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*TTCN, "serve", ".", "peer.f_peer"], cwd=ttcn.folder, **pipes) as server:
        try:
            assert "serving peer.f_peer" in server.stdout.readline()
        finally:
            server.send_signal(signal.SIGTERM)
        assert (server.wait(), server.stderr.read()) == (0, "")


def test_a_failure_names_the_first_complaint_of_the_stand_in(ttcn):
    peer = """function f_peer() runs on Node {
        setverdict(none); setverdict(pass); setverdict(inconc, "odd"); setverdict(fail) }"""
    outcome = ttcn("run", "m.ttcn", "--sut", "m.f_peer", files=script(peer, tc_a=""))
    assert re.search(r"the stand-in set inconc at \S+ odd", outcome.reasons["m.tc_a"])
