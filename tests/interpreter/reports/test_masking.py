from base64 import b64encode

import pytest

from pyttcn.interpreter.masking.names import is_secret

LEAKY = """
import from SIP all;
type record Account { charstring user, octetstring k }
modulepar charstring px_password := "Xanadu-Quixote";
modulepar charstring px_pin := "4711";
modulepar Account px_account := { "alice", '00112233445566778899AABBCCDDEEFF'O };

testcase tc_leak() runs on UserAgent {
  log(px_password, px_account, char2oct(px_password), " pin ", px_pin, " 147110");
  f_invite("127.0.0.1:5062", "Subject: " & px_password);
  setverdict(fail, px_password, px_account.k); // "Xanadu-Quixote"
}
"""
PLAIN = """
modulepar charstring px_secret := "correct-horse-battery-staple";
type component C {}
"""


@pytest.mark.parametrize(
    "name", ["px_password", "PX_USERPASSWD", "px_authKey", "tsp_K", "px_OPc", "px_api_token"]
)
def test_names_of_secrets(name):
    assert is_secret(name)


@pytest.mark.parametrize("name", ["px_monkey", "px_key_file", "px_options", "px_bypass", "_"])
def test_other_names(name):
    assert not is_secret(name)


@pytest.mark.parametrize("password", [None, 'say "hi" <&> now'])
def test_no_report_holds_a_secret(reported, password):
    run = reported(
        "a.ttcn", "-v", *(["-p", f"px_password={password}"] * bool(password)), source=LEAKY
    )
    secret = password or "Xanadu-Quixote"
    pcap = (run.folder / "r.pcap").read_bytes().decode("latin-1")
    page = run.text("html") + repr(run.ladders)
    for text in (run.outcome.stdout, run.text("json"), run.text("xml"), page, pcap):
        assert "********" in text
        for leak in (
            secret[:6],
            secret[-6:],
            secret.encode().hex().upper(),
            "8899AABB",
            "pin 4711",
        ):
            assert leak not in text
    assert '"alice"' in run.outcome.stdout and "147110" in run.outcome.stdout
    assert f"Subject: {'*' * len(secret)}\r\n" in pcap


def test_a_secret_is_found_in_base64_at_any_offset(reported):
    texts = [b64encode(b"u" * n + b":correct-horse-battery-staple").decode() for n in (1, 2, 3)]
    source = PLAIN + f'testcase tc() runs on C {{ log("{" ".join(texts)}") }}'
    line = reported("a.ttcn", source=source).outcome.stdout.splitlines()[0]
    assert line.count("********") == 3 and len(line) < 70


def test_a_secret_that_a_long_value_is_cut_through(reported):
    text = f'"{"x" * 245}" & px_secret & "{"y" * 50}" & px_secret & "{"z" * 20}"'
    source = (
        PLAIN + f'testcase tc() runs on C {{ if (not match({text}, "")) {{ setverdict(fail) }} }}'
    )
    (reason,) = reported("a.ttcn", source=source).outcome.reasons.values()
    assert "x******** ... ********z" in reason


def test_a_secret_in_an_error_before_any_test_case(reported):
    source = PLAIN + "const integer c := str2int(px_secret); testcase tc() runs on C { log(c) }"
    run = reported("a.ttcn", "-p", "px_secret=swordfish", source=source)
    for text in (run.outcome.stdout, run.text("json"), run.text("xml"), run.text("html")):
        assert "********" in text and "swordfish" not in text


def test_a_ports_password_is_masked_but_not_the_name_of_a_key_file(ttcn):
    files = {
        "a.ttcn": 'type component C {} testcase tc() runs on C { log("swordfish our.pem") }',
        "ttcn.cfg": '[TESTPORT_PARAMETERS]\n*.p.password := "swordfish"\n*.p.key := "our.pem"',
    }
    assert "mtc: ******** our.pem" in ttcn("run", ".", files=files).stdout


@pytest.mark.parametrize("name", ["px_secrte", "a.px_secrte", "px_user.pasword", "b.px_secrte"])
def test_the_value_for_a_misspelt_name_is_not_shown(ttcn, name):
    source = """type record User { charstring password }
        modulepar charstring px_secret := ""; modulepar User px_user := { "" };
        type component C {} testcase tc() runs on C {}"""
    outcome = ttcn("run", "a.ttcn", "-p", f"{name}=swordfish", files={"a.ttcn": source})
    assert outcome.status == 2
    assert f"-p {name}: " in outcome.stderr and "swordfish" not in outcome.stderr
