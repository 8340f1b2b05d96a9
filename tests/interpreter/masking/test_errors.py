"""No error quotes a password or a key, and each still points at its place.

In the cases, PW stands for a password and HEX for the digits of a key.
"""

import re
import subprocess
import sys

import pytest

import pyttcn
from support.repl_bench import PATIENCE, TTCN

PASSWORD, KEY = "Xanadu7Quixote", "00112233445566778899aabbccddeeff"
PIECES = ("xanadu", "quixote", "0011223344", "ccddeeff", "8675309")
SUITE = """
type record Account { charstring user, charstring password, integer retries optional }
type record of Account Accounts;
type charstring Short length(1..5);
type record Door { Short label_, Short secret }
modulepar charstring px_password := "", px_host := "";
modulepar octetstring px_K := ''O;
modulepar integer px_count := 0;
modulepar integer px_pin := 0;
modulepar Short px_short_password := "a", px_short := "a";
modulepar Account px_account;
modulepar Accounts px_accounts;
modulepar Door px_door;
type component C {}
testcase tc() runs on C { setverdict(pass) }
"""


def filled(text):
    return text.replace("PW", PASSWORD).replace("HEX", KEY)


def assert_hidden(*texts):
    for text in texts:
        assert not [each for each in PIECES if each in text.lower()], text


def assert_carets_hold(text, files):
    """Each quoted line is the file's, but for stars, and its caret is under the named column."""
    found = re.findall(r"(?m)^(\S+?):(\d+):(\d+): \w+: .*\n  (.*)\n  (\s*)\^", text)
    assert found, text
    for path, line, column, quoted, indent in found:
        original = files[path].split("\n")[int(line) - 1]
        assert all(a in (b, "*") for a, b in zip(quoted, original, strict=True))
        assert len(indent) + 1 == int(column)


PARAMETERS = [
    'px_pasword := "PW"',
    'px_zzz := "PW"',
    "px_L := 'HEX'O",
    "px_K := 'HEX'",
    "px_K := 'HEX",
    "px_K := 'HEXf'O",
    "px_K := HEX",
    'px_K := "HEX"',
    "px_pin := 8675309.5",
    "px_password := 8675309",
    "px_password := PW",
    "px_password := Xanadu Quixote",
    "px_password := Xanadu#Quixote",
    "px_password := Xanadu;Quixote",
    "px_password := Xanadu=Quixote",
    "px_password := Xanadu$Quixote",
    "px_password := Xanadu{Quixote",
    "px_password := !Xanadu-Quixote",
    "px_password := 'PW'",
    "px_password := \u201cXanadu Quixote\u201d",
    'px_password := "Xanadu"Quixote"',
    'px_password := "PW',
    'px_password := PW"',
    'px_pasword := "PW',
    'px_password := "PW\\"',
    'px_password := "PW\npx_host := "h"',
    'px_host := "h\npx_password := "PW"',
    'px_host := "h\npx_password := "Xanadu Quixote"\npx_short := "s',
    'px_password "PW"',
    'px_password : "PW"',
    'px_password == "PW"',
    'px_password := := "PW"',
    'px_password := "Xanadu" "Quixote"',
    'px_password := "Xanadu" & "Quixote" & 1',
    'px_password :=\n  "Xanadu" &\n  "Quixote" & 1',
    'px_password := "Xanadu\nQuixote" & 1',
    'px_password := "PW\u00e9"',
    'px_password := "PW"; px_count := true',
    'px_count := true; px_password := "PW"',
    'px_count := true # px_password := "PW"',
    'px_count := true /* px_password := "PW" */',
    "px_password := 1 // it was PW",
    'px_password := "PW"\npx_count := "PW"',
    'px_password := "PW"\npx_short := px_password',
    'px_short_password := "PW"',
    'px_short_password := "Xana"\npx_short_password &= "du7Quixote"',
    'm.px_pasword := "PW"',
    '*.px_pasword &= "PW"',
    'px_count := "sip:alice:PW@example.com"',
    'px_account.pasword := "PW"',
    'px_account.zzz := "PW"',
    'px_account := { user := 1, password := "PW" }',
    'px_account := { user := "alice", zzz := "PW" }',
    'px_account := { "alice", "PW", true }',
    'px_account := { "alice", "PW"',
    'px_account := { "alice" "PW" }',
    'px_account := {\n  "alice",\n  "PW", 1, 2\n}',
    'px_account := {\n  user := "alice"\n  password := "PW"\n}',
    'px_acount := {\n  "alice", "PW" }; px_count := true',
    'px_accounts[0] := { "alice", "PW", "x" }',
    'px_accounts[x].password := "PW"',
    'px_door := { "a", "PW" }',
]
SECTIONS = [
    'px_password := "PW"',
    '[MODULE_PARAMETER] px_password := "PW"',
    '[EXECUTE]\npx_password := "PW"',
    '[EXECUTE]\nm.tc_absent # px_password := "PW"',
    '[PYTTCN]\npassword := "PW"',
    '[PYTTCN]\nsut := m.f_absent; # password := "PW"',
    '[INCLUDE]\npx_password := "PW"',
    '[TESTPORT_PARAMETERS]\nsip.password := "PW"',
    '[TESTPORT_PARAMETERS]\n*.sip.password "PW"',
    "[TESTPORT_PARAMETERS]\n*.sip.password := PW",
    '[TESTPORT_PARAMETERS]\n*.sip.pasword := "PW',
    '[TESTPORT_PARAMETERS]\n*.sip[].password := "PW"',
    '[TESTPORT_PARAMETERS]\n*.sip.password := "Xanadu" "Quixote"',
    '[DEFINE]\nX := "PW',
    '[DEFINE]\nX "PW"',
    "[DEFINE]\nX := Xanadu*Quixote",
    '[DEFINE]\nX := { "alice", "PW"',
    '[DEFINE]\nX := "PW"$ABSENT',
    '[DEFINE]\nX := "PW"\n[MODULE_PARAMETERS]\npx_K := ${X, octetstring}',
    '[DEFINE]\nX := "PW"\n[MODULE_PARAMETERS]\npx_password := ${X, identifier}',
    '[DEFINE]\nX := "PW"\n[MODULE_PARAMETERS]\npx_short_password := $X',
    '[DEFINE]\nX := "PW"\n[MODULE_PARAMETERS]\npx_password := "a" $X',
    '[DEFINE]\nSECRET := "PW"\n[MODULE_PARAMETERS]\npx_count := ${SECRET, integer}',
    '[DEFINE]\nSECRET := "PW"\nY := $SECRET\n[MODULE_PARAMETERS]\npx_count := ${Y, integer}',
    '[DEFINE]\nX := { "a", "PW" }\n[MODULE_PARAMETERS]\npx_door := $X',
    "[MODULE_PARAMETERS]\npx_K := ${FROM_OUTSIDE, octetstring}",
    "[MODULE_PARAMETERS]\npx_password := $FROM_OUTSIDE $FROM_OUTSIDE",
]


@pytest.mark.parametrize("text", [*(f"[MODULE_PARAMETERS]\n{e}" for e in PARAMETERS), *SECTIONS])
def test_in_a_configuration(module_ttcn, monkeypatch, text):
    monkeypatch.setenv("FROM_OUTSIDE", PASSWORD)
    files = {"m.ttcn": SUITE, "a.cfg": '[INCLUDE]\n"b.inc"', "b.inc": filled(text) + "\n"}
    outcome = module_ttcn("run", "m.ttcn", "-c", "a.cfg", files=files)
    assert outcome.status == 2
    assert_hidden(outcome.stderr)
    assert_carets_hold(outcome.stderr, files)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ('px_count := "five"', 'px_count := "five"'),
        ('px_password := "PW"; px_host := localhost', '"**************"; px_host := localhost'),
        ('px_password := "PW"\npx_count 5', "px_count 5"),
        ('px_account := { password := "PW", user := alice }', "user := alice }"),
        ('px_pasword := "password"', "px_pasword; did you mean px_password?"),
        ("px_password := $ABSENT", "variable ABSENT\n  px_password := $ABSENT"),
    ],
)
def test_the_rest_of_a_configuration_is_still_shown(module_ttcn, text, shown):
    files = {"m.ttcn": SUITE, "a.cfg": filled(f"[MODULE_PARAMETERS]\n{text}")}
    assert shown in module_ttcn("run", "m.ttcn", "-c", "a.cfg", files=files).stderr


def test_in_a_warning(module_ttcn):
    text = '[MODULE_PARAMETERS]\npx_password :=\n"PW"; Other.px := 1\nElse.px_password := "PW"'
    outcome = module_ttcn(
        "run", "m.ttcn", "-ca.cfg", files={"m.ttcn": SUITE, "a.cfg": filled(text)}
    )
    assert (outcome.status, outcome.stderr.count("warning")) == (0, 2)
    assert_hidden(outcome.stderr)


@pytest.mark.parametrize(
    "words",
    [
        ["-p", "px_K=HEX"],
        ["-p", "px_K='HEX"],
        ["-p", "px_K='HEXf'O"],
        ["-p", "px_K=Xanadu Quixote"],
        ["-p", "px_K=1 Quixote"],
        ["-p", "px_pin=PW"],
        ["-p", "px_short_password=PW", "-p", "px_count=1"],
        ["-p", "px_short_password=Xanadu\nQuixote"],
        ["-p", "px_password=Xanadu \u00e9 Quixote"],
        ["-p", 'px_password="PW" & 1'],
        ["-p", "px_password:PW"],
        ["-p", "px_password PW"],
        ["-p", "px_password", "PW"],
        ["-p", "=PW"],
        ["px_password=PW"],
        ["-p", 'px_account={ user := 1, password := "PW" }'],
        ["-p", 'px_account={ user := "a", password := PW }'],
        ["-p", 'px_account={ user := "a", zzz := "PW" }'],
        ["-p", 'px_account={ "alice", "PW"'],
        ["-p", 'px_account={ "alice", PW }'],
        ["-p", 'px_account={ "alice",\n"PW", true }'],
        ["-p", 'px_door={ "a", "PW" }'],
        ["-p", "px_door.secret=PW"],
    ],
    ids=" ".join,
)
def test_on_the_command_line(module_ttcn, words):
    outcome = module_ttcn("run", "m.ttcn", *map(filled, words), files={"m.ttcn": SUITE})
    assert outcome.status == 2
    assert_hidden(outcome.stderr)


OWN = """module Own {
  type record Account { charstring user, charstring password, integer retries optional }
  type record of Account Accounts;
  type charstring Password;
  function f_login(charstring p_user, in charstring p_password := "", integer p_n := 1) {
    log(1 / (p_n - 1));
  }
  template Account m_account(template (value) charstring p_user, charstring p_pw) := ?;
}"""
HEAD = "import from Own all;\ntype component C {}\n"


@pytest.mark.parametrize(
    "text",
    [
        'modulepar integer px_password := "PW";',
        'modulepar charstrin px_password := "PW";',
        'modulepar charstring px_pasword := "PW" 1;',
        'modulepar charstring px_password = "PW";',
        'modulepar charstring px_password "PW";',
        'modulepar charstring px_password := "PW;',
        'modulepar charstring px_password := "Xanadu"Quixote";',
        "modulepar charstring px_password := PW;",
        "modulepar charstring px_password := 'PW';",
        "modulepar charstring px_password := \u201cPW\u201d;",
        "modulepar charstring px_password := 8675309;",
        'modulepar charstring px_password length(3) := "PW";',
        'modulepar charstring px_passwords[2] := { "Xanadu", "Quixote", 1 };',
        'modulepar charstring px_password :=\n  "Xanadu" &\n  "Quixote" & 1;',
        'modulepar { charstring px_password := "PW", px_user := 1 }',
        "modulepar octetstring px_K := 'HEXf'O;",
        "modulepar octetstring px_OPc := 'HEX';",
        "modulepar octetstring px_K := HEX;",
        'const charstring c_user := "alice;\nconst charstring c_password := "PW";',
        'type charstring Short length(3); const Short c_password := "PW";',
        'type charstring Short length(3);\nconst charstring c_pw := "PW";\nconst Short c := c_pw;',
        'const Password c := "PW" & 1;',
        'const integer c := true; // px_password := "PW"',
        'const integer c := "https://alice:PW@example.com/";',
        'const Account c := { user := 1, password := "PW" };',
        'const Account c := { 1, "PW", omit };',
        'const Accounts c := {\n  { "a", "Xanadu", 1 }, { 1, "Quixote", 1 } };',
        'const Account c := Account:{ 1, "PW", omit };',
        'function f() return Account { return { 1, "PW", omit } }',
        'function f() { var Account v; v.password := "PW"; v := 1 }',
        'function f() { var Account v;\n v := { 1, "PW", omit } }',
        'function f(charstring p_password := "PW") { absent() }',
        'function f() { f_login(1, "PW") }',
        'function f() { Own.f_login(f_absent(1, 2), "Xanadu" & "Quixote") }',
        'function f() { f_login("alice",\n "PW", true) }',
        'function f() { f_login("alice", "PW" }',
        'function f() { f_login("alice" "PW") }',
        'function f() { f_logn("alice", "PW") }',
        'function f() { f_login(p_user := 1, p_password := "PW") }',
        'function f() { f_login(p_pasword := "PW") }',
        'function f() { log(m_account(1, "PW")) }',
        'function f(Account a) { if (a.password == "PW" and 1) {} }',
        'function f(Account a) { if (match(a.password, "PW") and 1) {} }',
        'const charstring c := "PW"; function f() { f_login(1, c) }',
        'function f() { f_set_password("PW") }',
        'function f() { f_configure({ { "password", "PW" } }) }',
        # The library is not even imported.
        'function f() { f_open("", "", "alice", "PW") }',
        'function f() { f_authenticate(request, "alice", "PW", challenge) }',
        "function f() { f_use_aka({ 'HEX'O, omit, 'HEX'O }) }",
    ],
)
def test_in_a_script(module_ttcn, text):
    files = {"lib/Own.ttcn": OWN, "s.ttcn": HEAD + filled(text) + "\n"}
    outcome = module_ttcn("check", "s.ttcn", "-I", "lib", files=files)
    assert outcome.status == 2
    assert_hidden(outcome.stderr)
    assert_carets_hold(outcome.stderr, files)


@pytest.mark.parametrize(
    "line",
    [
        'function f() { f_login("alice", c_absent, "three") }',
        'function f(charstring p_password) { log(p_password, " is wrong", 1 + "one") }',
        'function f(charstring p_key) { if (p_key == "") { log("no key" + 1) } }',
        'function f() { for (var integer k := 0; k < 1000; k := k + 1) { log(k + "one") } }',
        'template Account m(charstring p_password) := { "alice", p_password, true }',
        'const charstring c_key_file := "our.pem" + 1;',
        'testcase tc_wrong_password() runs on C { setverdict(pass, "refused" + 1) }',
    ],
)
def test_the_rest_of_a_script_is_still_shown(module_ttcn, line):
    files = {"lib/Own.ttcn": OWN, "s.ttcn": HEAD + line}
    assert f"\n  {line}\n" in module_ttcn("check", "s.ttcn", "-I", "lib", files=files).stderr


def test_in_a_preprocessed_script(ttcn):
    files = {
        "a.ttcnin": filled('#define PASSWORD "PW"\nconst integer c_secret := "PW";\n'),
        "a.ttcnpp": '#include "a.ttcnin"\nconst integer c := 1 PASSWORD;\n',
    }
    outcome = ttcn("check", "a.ttcnpp", "--syntax-only", files=files)
    assert outcome.status == 2
    assert_hidden(outcome.stderr, ttcn("check", "a.ttcnpp").stderr)


@pytest.mark.parametrize(
    ("body", "marked"),
    [
        ('var integer n := 0; f_login("alice", "PW", 1 / n)', "1 / n)"),
        ('var charstring password := "PW"; log(str2int(password))', "str2int(password)"),
        ("var octetstring k := 'HEX'O; setverdict(fail, k)", "setverdict(fail, k)"),
        ('var charstring pw := "PW"; setverdict(fail, char2oct(pw))', "setverdict(fail, char2oct"),
        ('var Account a := { "a", "PW", 1 }; setverdict(inconc, a)', "setverdict(inconc, a)"),
        ('p.send(Account:{ "a", "b", 1 }); expect p.receive(Account:{ "a", "PW", 1 })', "expect"),
        ('p.receive(Account:{ user := "a", password := "PW", retries := 1 })', "p.receive("),
    ],
)
def test_in_a_failure(module_ttcn, body, marked):
    text = f"""import from Own all;
        type port P message {{ inout Account }} type component C {{ port P p }}
        testcase tc() runs on C {{ connect(self:p, self:p);
        {filled(body)} }}"""
    options = ("-I", "lib", "--simulate", "--junit", "r.xml")
    outcome = module_ttcn("run", "s.ttcn", *options, files={"lib/Own.ttcn": OWN, "s.ttcn": text})
    assert outcome.status == 1
    module_ttcn("run", "s.ttcn", *options, "--html", "r.html")
    written = [(module_ttcn.folder / name).read_text() for name in ("r.xml", "r.html")]
    assert_hidden(outcome.stdout, *outcome.reasons.values(), *written)
    line, indent = re.search(r"(?m)^(.*)\n( *)\^", outcome.stdout).groups()
    assert line[len(indent) :].startswith(marked)


def test_a_default_that_was_overridden_and_a_secret_macro(ttcn):
    files = {
        "m.ttcn": """type component C {} modulepar charstring px_uri;
            modulepar charstring px_password := "Xanadu"; const integer c := str2int(px_uri);
            testcase tc() runs on C {}""",
        "ttcn.cfg": '[DEFINE] SECRET := "Quixote"\n[MODULE_PARAMETERS] px_uri := "a" & $SECRET',
    }
    outcome = ttcn("run", "m.ttcn", "-p", "px_password=other", files=files)
    assert '"a********"' in outcome.stdout
    assert_hidden(outcome.stdout)


@pytest.mark.parametrize(
    ("parameter", "call"),
    [("px_pin=8675309", "int2char(px_pin)"), ("px_host=sip:alice:PW@host", "str2int(px_host)")],
)
def test_a_pin_and_a_password_in_a_uri(module_ttcn, parameter, call):
    files = {"m.ttcn": SUITE.replace("setverdict(pass)", f"log({call})")}
    outcome = module_ttcn("run", "m.ttcn", "-p", filled(parameter), files=files)
    assert "********" in outcome.reasons["m.tc"]
    assert_hidden(outcome.stdout, outcome.reasons["m.tc"])


def test_the_advice_for_a_password_that_is_not_set_stays_whole(ttcn):
    text = "modulepar charstring px_password; type component C {}"
    files = {"m.ttcn": text + "testcase tc() runs on C { log(lengthof(px_password)) }"}
    assert "-p px_password=VALUE, or" in ttcn("run", "m.ttcn", files=files).stdout


BROKEN = {
    "m.ttcn": SUITE,
    "bad.ttcn": filled('const integer c_password := "PW";'),
    "bad.cfg": filled("[MODULE_PARAMETERS]\npx_password := PW"),
}


def test_from_the_api(ttcn):
    ttcn.write(BROKEN)
    errors = list(pyttcn.check(ttcn.folder / "bad.ttcn").errors)
    for keywords in ({"config": ttcn.folder / "bad.cfg"}, {"parameters": {"px_K": KEY}}):
        with pytest.raises(pyttcn.Error) as raised:
            pyttcn.run(ttcn.folder / "m.ttcn", **keywords)
        errors += [raised.value, *raised.value.diagnostics]
    assert len(errors) == 4
    assert_hidden(*map(str, errors), *map(repr, errors))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "typed"),
    [
        ([sys.executable, "-m", "pytest", "--ttcn", "bad.ttcn"], ""),
        ([sys.executable, "-m", "pytest", "--ttcn", "m.ttcn", "--ttcn-config=bad.cfg"], ""),
        ([TTCN, "repl", "bad.ttcn"], ""),
        ([TTCN, "repl", "m.ttcn", "-c", "bad.cfg"], ""),
        ([TTCN, "repl"], ":load bad.ttcn"),
        ([TTCN, "repl"], 'var charstring password := "PW'),
        ([TTCN, "repl"], 'var integer password := "PW"'),
        ([TTCN, "repl"], 'var charstring password := "PW"\nstr2int(password)'),
        ([TTCN, "repl", "m.ttcn"], 'const Account c := { 1, "PW", 1 }'),
    ],
)
def test_from_pytest_and_the_repl(ttcn, command, typed):
    ttcn.write(BROKEN)
    done = subprocess.run(
        command,
        cwd=ttcn.folder,
        input=filled(typed),
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert (done.returncode > 0, "********" in done.stdout + done.stderr) == (True, True)
    assert_hidden(done.stdout, done.stderr)
