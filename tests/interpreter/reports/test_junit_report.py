from junitparser import Error, Failure, JUnitXml, Skipped


def cases(run):
    return {e.name: e for suite in JUnitXml.fromfile(str(run.folder / "r.xml")) for e in suite}


def test_each_verdict_as_a_ci_server_reads_it(reported):
    run = reported("verdicts.ttcn")
    found = cases(run)
    assert {name: [type(each) for each in case.result] for name, case in found.items()} == {
        "tc_pass": [],
        "tc_fail": [Failure],
        "tc_inconc": [Error],
        "tc_error": [Error],
        "tc_none": [Error],
        "tc_skipped": [Skipped],
    }
    whole = JUnitXml.fromfile(str(run.folder / "r.xml"))
    assert (whole.tests, whole.failures, whole.errors, whole.skipped) == (6, 1, 3, 1)
    assert found["tc_pass"].classname == "verdicts"
    assert found["tc_pass"].system_out == "0.000 mtc: all is well"
    assert found["tc_fail"].result[0].message == "a wrong order"
    assert 'item: expected "ink", but got "paper"' in found["tc_fail"].result[0].text
    assert found["tc_inconc"].result[0].type == "inconc"
    assert "pc_video" in found["tc_skipped"].result[0].message


def test_an_error_in_the_control_part_is_not_green(reported):
    source = """type component C {} testcase tc() runs on C { setverdict(pass) }
        control { var integer zero := 0; execute(tc()); log(1 / zero) }"""
    found = cases(reported("a.ttcn", source=source))
    assert found["tc"].is_passed
    assert found["outside the test cases"].result[0].message == "division by zero"


def test_hostile_text_stays_text(reported):
    (failure,) = cases(reported("hostile.ttcn", "--sut", "hostile.f_peer"))["tc_text"].result
    assert failure.message.startswith("</script><img src=x")
    assert failure.message.endswith(r"<!--\x1b[2J\x00\x9b\u202e\uffff")
    assert "127.0.0.1:5062" in failure.text.split("\n\n")[1], "the ladder follows"


def test_each_execution_has_a_name_of_its_own(reported):
    source = """type component C {} testcase tc(verdicttype v) runs on C { setverdict(v) }
        control { execute(tc(pass)); execute(tc(fail)) }"""
    found = cases(reported("a.ttcn", source=source))
    assert {name: case.is_passed for name, case in found.items()} == {"tc": True, "tc[2]": False}
