"""Each mistake's error says its cure, and its quick fix leaves a file with no error."""

import pytest

from support.lsp_client import offset

NAME = "suite/Draft.ttcn"
SIP = """import from SIP all;
type enumerated Mood {{ e_calm, e_very_angry }}
testcase tc() runs on UserAgent {{
  var Dialog d; var Response r; var integer i := 0, n[2]; var boolean a, b; var charstring s;
  {}
}}
"""
IN_A_BODY = [
    # The mistake, what its error says, and what the first fix makes of it.
    ("f_await_request(d, BYE)", "did you mean BYE_E?", "(d, BYE_E)"),
    ('f_await_request(d, "BYE")', "did you mean BYE_E?", "(d, BYE_E)"),
    ("f_await_request(d, invite)", "did you mean INVITE_E?", "(d, INVITE_E)"),
    ("f_await_request(d, (Bye_e, ACK_E))", "did you mean BYE_E?", "(BYE_E, ACK_E)"),
    ("a := CONFIRMED == f_state(d).phase", "did you mean CONFIRMED_E?", "CONFIRMED_E =="),
    ('a := f_state(d).phase == "early"', "did you mean EARLY_E?", "== EARLY_E"),
    ("var Mood m := CALM", "did you mean e_calm?", ":= e_calm"),
    ("var Mood m := angry", "did you mean e_very_angry?", ":= e_very_angry"),
    ("var integer count; var charstring counts; i := countss", "mean count?", "i := count\n"),
    ("a := True", "did you mean true?", "a := true"),
    ("var int j", "did you mean integer?", "var integer j"),
    ("print(i)", "did you mean log?", "log(i)"),
    ("f_pause(p_second := 1.0)", "did you mean p_seconds?", "p_seconds :="),
    ('Dialog e := f_establish("x"); f_bye(e)', "put 'var' before it", "var Dialog e"),
    ("integer j; j := 1", "put 'var' before it", "var integer j;"),
    ("for (integer j := 0; j < 2; j := j + 1) {}", "put 'var' before it", "(var integer j"),
    ("log(r.msgHeader.from)", "did you mean fromField?", "r.msgHeader.fromField)"),
    ("log(r.msgHeader.To)", "did you mean toField?", "r.msgHeader.toField)"),
    ("log(r.msgHeader.Call-ID)", "did you mean callId?", "r.msgHeader.callId)"),
    ("log(r.msgHeader.P_Asserted_Identity)", "did you mean pAssertedID?", ".pAssertedID)"),
    ("log(r.statusCode)", "it is in r.statusLine.statusCode", "r.statusLine.statusCode)"),
    ("log(r.from)", "it is in r.msgHeader.fromField", "r.msgHeader.fromField)"),
    ("log(r.body)", "did you mean messageBody?", "r.messageBody)"),
    ("sip.receive(Response:{ statusCode := 200, ... })", "it is in", "statusLine.statusCode :="),
    ('f_await_answer(d, "Subject: é😀")', "wrap the text in like(...)", 'like("Subject: é😀"))'),
    ('f_await_new_request(BYE_E, p_uri := "sip:" & s)', "like_uri(...)", 'like_uri("sip:" & s)'),
    ('var MessageHeader h := "Subject: x"', "in f_headers(...)", 'f_headers("Subject: x")'),
    ('s := "a" + s + "b"', "joined with &", '"a" & s & "b"'),
    ('s := "n=" & 3', "int2str(...)", "& int2str(3)"),
    ('s := "n=" & (i + 1)', "int2str(...)", "int2str("),
    ('log(1.5 & " s")', "float2str(...)", "float2str(1.5) &"),
    ("f_pause(2)", "write 2.0", "f_pause(2.0)"),
    ('f_await_response(d, "200")', "leave out the quotes", "(d, 200)"),
    ("setverdict(PASS)", "did you mean pass?", "(pass)"),
    ("log(r.headers)", "did you mean msgHeader?", "r.msgHeader)"),
    ("log(r.msgHeader.via.host)", "it is in r.msgHeader.via.viaBody[0].", "[0].sentBy.host)"),
    ('s += "a" & s;', "write s := s & ...", 's := s & "a" & s;'),
    ("i++;", "write i := i + 1", "i := i + 1;"),
    ("n[i]--\n  log(i)", "write n[i] := n[i] - 1", "n[i] := n[i] - 1\n"),
    ("++i;", "write i := i + 1", "i := i + 1;"),
    ("for (i := 0; i < 2; i++) {}", "write i := i + 1", "; i := i + 1)"),
    ("i += n[0];", "write i := i + ...", "i := i + n[0];"),
    ("i *= i + 1\n  log(i)", "write i := i * ...", "i := i * (i + 1)\n"),
    ("if (a && b) {}", "write 'and'", "(a and b)"),
    ("if (a||b) {}", "write 'or'", "(a or b)"),
    ("if (!a) {}", "write 'not'", "(not a)"),
    ("a := b and !(i == 1)", "write 'not'", "and not (i"),
    ("i := i % 2", "write 'mod'", "i mod 2"),
    ("if (i = 1) {}", "'==' compares", "(i == 1)"),
    ("i = 1", "':=' assigns", "i := 1"),
    ("sleep(2.0)", "call f_pause(seconds)", "f_pause(2.0)"),
    ("f_wait(2.0)", "call f_pause(seconds)", "f_pause(2.0)"),
]
UNCLOSED = """type component C {}
testcase tc_one() runs on C {
  if (true) {
    log(1); // Why.
  log(2);
}
testcase tc_two() runs on C {}
control { execute(tc_two()) }
"""
IN_A_MODULE = "module Draft {\n" + "".join(f"  {e}\n" for e in UNCLOSED.splitlines()) + "}\n"
IN_A_FILE = [
    ("testcase tc() runs on UserAgent {}", "add 'import from SIP all;'", "all;\n\ntestcase"),
    ("// Title.\n\nconst Method c := BYE_E;", "from SIP all", "Title.\n\nimport from SIP all;"),
    ("module Draft {\n  type SDP_Format_list L;\n}", "from SDP all", "{\n  import from SDP all;\n"),
    ("module Draft { type SipUrl U; }", "from SIP all", "{ import from SIP all; type"),
    ('import from XML all;\nfunction f() { log(like("a")) }', "from SIP all", "SIP all;\nimport"),
    (
        'import from SIP all;\nfunction f() { f_options("x") }',
        "add 'runs on UserAgent'",
        "f() runs",
    ),
    (
        "import from SIP all;\nfunction f() return integer { sip.clear; return 1 }",
        "add 'runs on UserAgent' to the function f",
        "f() runs on UserAgent return",
    ),
    ("type SIP.Dialog D;", "add 'import from SIP all;'", "all;\n\ntype"),
    (UNCLOSED, "its '}' belongs after line 4", "// Why.\n  }\n  log(2)"),
    (UNCLOSED.replace("  log(2);\n", ""), "belongs after line 4", "// Why.\n  }\n}"),
    (UNCLOSED.replace("  log(2);\n}", "  }"), "belongs after line 5", "  }\n}\ntestcase tc_two"),
    (IN_A_MODULE, "belongs after line 5", "// Why.\n    }\n    log(2)"),
    (IN_A_MODULE.split("  testcase tc_two")[0] + "}\n", "belongs after line 5", "Why.\n    }\n"),
]


def errors_in(editor, text):
    editor.replace(NAME, editor.texts[editor.uri(NAME)], text)
    # A request has the file checked at once, and an unchanged text is then published at once.
    editor.ask("documentSymbol", NAME)
    editor.replace(NAME, "", "")
    return editor.diagnostics(NAME)


def actions(editor, error, **context):
    params = {"range": error["range"], "context": {"diagnostics": [error], **context}}
    return editor.ask("codeAction", NAME, **params)


def applied(editor, action):
    text = editor.text(editor.uri(NAME))
    for each in reversed(action["edit"]["changes"][editor.uri(NAME)]):
        start, end = (offset(text, each["range"][side]) for side in ("start", "end"))
        text = text[:start] + each["newText"] + text[end:]
    return text


@pytest.fixture(scope="module")
def editor(server):
    """The document stays open, so that the library is parsed only once."""
    server.open(NAME, "")
    yield server
    for uri in list(server.texts):
        server.close(uri)


@pytest.mark.parametrize(
    ("text", "cure", "mended"),
    [pytest.param(SIP.format(text), *rest, id=text) for text, *rest in IN_A_BODY] + IN_A_FILE,
)
def test_the_fix_takes_the_error_away(editor, text, cure, mended):
    (error,) = errors_in(editor, text)
    assert cure in error["message"]
    after = applied(editor, actions(editor, error)[0])
    assert mended in after
    assert errors_in(editor, after) == []


def test_a_fix_moves_with_an_edit_above_it(editor):
    errors_in(editor, "function f() { log(1) }\nfunction g() { var boolean b := True }\n")
    editor.replace(NAME, "log(1)", "log(1);\n log(2)")
    (error,) = editor.diagnostics(NAME)
    assert applied(editor, actions(editor, error)[0]).endswith("b := true }\n")
    assert actions(editor, error, only=["refactor"]) == []


def test_a_pause_is_imported_too(editor):
    (error,) = errors_in(editor, "function f() { sleep(1.0) }")
    after = applied(editor, actions(editor, error)[0])
    assert after == "import from SIP all;\n\nfunction f() { f_pause(1.0) }"


def test_a_preprocessed_file_gets_no_edit(editor):
    editor.open("suite/Draft.ttcnpp", "#define A 1\nconst boolean c := True;\n")
    (error,) = editor.diagnostics("suite/Draft.ttcnpp")
    params = {"range": error["range"], "context": {"diagnostics": []}}
    assert editor.ask("codeAction", "suite/Draft.ttcnpp", **params) == []


def test_the_users_own_modules_are_offered_from_anywhere_in_the_workspace(editor):
    (error,) = errors_in(editor, "function f() { f_move() }")
    found = actions(editor, error)
    assert [each["title"] for each in found] == [
        "Add import from Other all;",
        "Add import from Shapes all;",
    ]
    assert errors_in(editor, applied(editor, found[0])) == []
