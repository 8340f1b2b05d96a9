"""A modem may say anything unasked, before, between and after the lines of a result."""

import pytest

SCRIPT = """
import from UpperTester all;
modulepar charstring px_name;
testcase tc() runs on UtClient {
  log("lines: ", f_ut(m_at(px_name)).lines);
  log("then: ", f_ut(m_at("+CHUP")).lines);
  setverdict(pass);
}
function f_modem() runs on UtDevice {
  f_ut_listen();
  alt { [] ut_device.receive { f_ut_accept(); repeat } }
}"""
TAMPER = """
ANSWERS = [{!r}]
def tamper(data, from_stand_in):
    if from_stand_in and ANSWERS:
        lines = ANSWERS.pop()
        return [(0.5 * i, f"\\r\\n{{line}}\\r\\n".encode()) for i, line in enumerate(lines)]
"""


def answer(ttcn, name, lines):
    files = {"t.ttcn": SCRIPT, "modem.py": TAMPER.format(lines.split("|"))}
    options = "--simulate", "--sut=t.f_modem", "--tamper=modem.py", f"-ppx_name={name}"
    return ttcn("run", "t.ttcn", *options, files=files)


@pytest.mark.parametrize(
    ("name", "lines", "kept"),
    [
        ("+CHUP", "NO CARRIER|OK", "{ }"),
        ("+CHUP", "BUSY|NO ANSWER|RING|RING|RING|RING|OK", "{ }"),
        ("+CHUP", "OK|NO CARRIER", "{ }"),
        ("A", "RING|+CLIP: 1|NO CARRIER|OK", "{ }"),
        ("+CLIR?", "+CEREG: 1|+CLIR: 0,1|^MODE: 3|OK", '{ "+CLIR: 0,1" }'),
        ("+CIMI", "+CMT: 1|ERROR|00101|+CMT: 2|OK|OK", '{ "00101" }'),
        ("I", "Model|+GCAP: +CGSM|RING|OK", '{ "Model", "+GCAP: +CGSM" }'),
    ],
)
def test_they_are_neither_the_result_nor_its_text(ttcn, name, lines, kept):
    run = answer(ttcn, name, lines)
    assert run.verdicts == {"t.tc": "pass"}, run.stdout
    assert f"lines: {kept}" in run.stdout and "then: { }" in run.stdout


@pytest.mark.parametrize(
    ("name", "lines", "words"),
    [
        ("A", "NO CARRIER", "the UE answered NO CARRIER"),
        ("D1", "+CEREG: 1|BUSY", "the UE answered BUSY"),
        ("+CHUP", "NO CARRIER|ERROR", "the UE answered ERROR"),
        ("+CHUP", "NO CARRIER", "no result"),
    ],
)
def test_they_do_not_hide_a_refusal(ttcn, name, lines, words):
    run = answer(ttcn, name, lines)
    assert run.verdicts == {"t.tc": "inconc"}
    assert words in run.reasons["t.tc"]
