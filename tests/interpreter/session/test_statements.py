"""`ttcn run -e`."""

import shlex

import pytest

SUITE = {
    "suite/phone.ttcn": """import from SIP all;
type component Counter extends UserAgent { var integer vc_count := 0 }
function f_count() runs on Counter { vc_count := vc_count + 1; setverdict(pass) }
function f_phone() runs on UserAgent { f_open(p_local := "127.0.0.1:5062"); f_pause(5.0) }
testcase tc_other() runs on UserAgent { setverdict(fail) }
control { execute(tc_other()) }
""",
    "suite/ttcn.cfg": "[PYTTCN]\nsut := phone.f_phone\n[EXECUTE]\nphone.tc_other\n",
}
OPTIONS = 'f_options("127.0.0.1:5062")'


@pytest.fixture
def ttcn(module_ttcn):
    module_ttcn.write(SUITE)
    return module_ttcn


@pytest.mark.parametrize(
    "words",
    [
        ["suite", "-e", OPTIONS],
        ["suite", "-e", "var integer i := 1;", "-e", f"{OPTIONS} // a comment"],
        ["suite", "-e", "f_count()"],
        ["-e", "import from DNS all; var DnsMessage query; setverdict(pass)"],
    ],
)
def test_only_the_statements_run(ttcn, words):
    assert ttcn("run", "--simulate", *words).verdicts == {"command.tc": "pass"}


def test_no_stand_in_answers_unless_its_folder_is_given(ttcn):
    ttcn.write({"ttcn.cfg": SUITE["suite/ttcn.cfg"], "phone.ttcn": SUITE["suite/phone.ttcn"]})
    outcome = ttcn("run", "--simulate", "-e", OPTIONS)
    assert outcome.status == 1
    command = outcome.stdout.partition("to repeat it: ")[2].splitlines()[0]
    assert ttcn(*shlex.split(command)[1:]).reasons == outcome.reasons


def test_a_password_is_not_shown(ttcn):
    outcome = ttcn("run", "--simulate", "-e", f'f_open(p_password := "s3cret"); {OPTIONS}')
    assert outcome.status == 1 and "s3cret" not in outcome.stdout


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["-e", 'log(1);\nf_option("a")'], "command.line:2:1: error: "),
        (["-e", " ; "], "-e needs a statement"),
        (["-e", OPTIONS, "-k", "tc"], "neither -k nor --data"),
        ([], "Missing argument"),
    ],
)
def test_mistakes(ttcn, words, said):
    outcome = ttcn("run", *words)
    assert outcome.status == 2 and said in outcome.stderr
