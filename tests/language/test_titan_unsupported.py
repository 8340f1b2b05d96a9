"""Under --titan, a suite checks and runs around what is not supported, until a test reaches it."""

import pytest

ASN1 = """
Radio-PDU { itu-t (0) 4 } DEFINITIONS AUTOMATIC TAGS ::= BEGIN
EXPORTS ALL; IMPORTS maxCells FROM Radio-Constants;
Cause ::= ENUMERATED { busy, free } -- Hidden ::= INTEGER
Id ::= PROTOCOL.&id
Cell-List ::= SEQUENCE OF cell INTEGER
Radio-Message ::= SEQUENCE { cause Cause OPTIONAL, cells SEQUENCE { id Id } }
max-size INTEGER ::= 4  usual Cause ::= busy  Count ::= INTEGER (0..7)
value OBJECT IDENTIFIER ::= { 0 4 }
END
"""
TYPES = """
module Types {
  import from Radio_PDU all;
  type record Frame { integer n, Radio_Message body optional }
  type Radio_Message.cells.id Cell;
  type Count Few (0 .. 3);
  type record length(1 .. max_size) of Cause Causes;
  type integer Row[max_size];
  type port Line message { inout integer, Radio_Message, Cell_List } with { extension "internal" }
  type component Node { port Line line; var Cause last; var Row row }
  modulepar Cause px_cause := busy;
  const Id c_id := 3;
  const integer c_size := max_size + 1;
  const objid c_arc := value_;
  template Radio_Message m_message(Cause p_cause := usual) := { cause := p_cause }
  template Frame m_full := { 1, m_message(free) }
  template Frame mw_any := { ?, * }
  external function f_encode(Radio_Message p) return octetstring
    with { extension "prototype(convert) encode(BER:BER_ENCODE_DER)" }
  function f_size(boolean p_known) return integer { if (p_known) { return c_size } return 1 }
  function f_cause(inout Count p_n) return Cause { var Cause v := busy; return v }
  function f_send() runs on Node { line.send({ cause := omit }) }
  altstep a_any() runs on Node { [] line.receive(Radio_Message:?) {} }
}
"""
SUITE = """
import from Types all;
testcase tc_plain() runs on Node {
  var Frame v := { f_size(false), omit };
  connect(self:line, self:line);
  line.send(v.n);
  line.receive(1);
  if (match(v, mw_any)) { setverdict(pass) }
}
testcase tc_use() runs on Node { var integer n := 1; setverdict(pass); USE }
"""
FILES = {"lib/asn/radio.asn": ASN1, "lib/Types.ttcn": TYPES}
USUAL = ("a.ttcn", "--titan", "-I", "lib")


def ends_in(outcome, words):
    assert outcome.verdicts == {"a.tc_plain": "pass", "a.tc_use": "error"}, outcome.stderr
    assert f"not supported: {words}" in outcome.report["testcases"][1]["reason"]


@pytest.mark.parametrize(
    ("use", "name"),
    [
        ("n := f_size(true)", "max_size"),
        ("if (isbound(c_id)) {}", "Id"),
        ("if (match(Frame:{ 1, omit }, m_full)) {}", "Radio_Message"),
        ("f_cause(n)", "Count"),
        ("f_send()", "Radio_Message"),
        ("a_any()", "Radio_Message"),
        ("last := busy", "Cause"),
        ("row[0] := 1", "max_size"),
        ("log(f_encode(valueof(m_message)))", "Radio_Message"),
        ("for (var Cell v := 1; n < 2; n := n + 1) {}", "Radio_Message"),
    ],
)
def test_what_is_built_on_asn1_is_an_error_once_it_is_reached(ttcn, use, name):
    outcome = ttcn("run", *USUAL, files=FILES | {"a.ttcn": SUITE.replace("USE", use)})
    ends_in(outcome, f"{name}, of the ASN.1 module Radio_PDU")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("control { log(usual) }", "not supported: usual, of the ASN.1 module Radio_PDU"),
        ("function f() { var Hidden v }", "Hidden is not defined"),
        ("function f() { log(maxCells) }", "maxCells is not defined"),
        ('function f(Cause p) { log(p); var integer v := "" }', "expected integer"),
    ],
)
def test_mistakes_beside_asn1_are_still_found(ttcn, text, words):
    files = FILES | {"a.ttcn": f"import from Radio_PDU all; {text}"}
    assert words in ttcn("check", *USUAL, files=files).stderr


def test_an_asn1_file_can_be_given_and_is_read_again_after_an_edit(ttcn):
    text = 'import from Radio_PDU language "ASN.1:2002" { type Cause }; type Cause Why'
    usual = ("check", "a.ttcn", "x/r.asn1", "--titan")
    assert ttcn(*usual, files={"a.ttcn": text, "x/r.asn1": ASN1}).status == 0
    assert ttcn(*usual, files={"x/r.asn1": ASN1.replace("Cause ::=", "Reason ::=")}).status == 2


AROUND = """
type record Item { integer n } with { encode "RAW"; variant "" }
type port Bytes message { inout octetstring } with { extension "provider internal" }
type port Numbers message map to Bytes { out integer to octetstring with f_write() }
type port Timed message realtime { inout integer }
type component Node { port Numbers numbers; port Bytes bytes; port Timed timed }
function f_write(integer p, out octetstring q) port Numbers { port.setstate(0) }
template Item m_broken := { 1 } with { erroneous (n) "value := omit" }
template Item mw_odd := { @dynamic { return true } }
external function f_read(octetstring p) return Item
  with { extension "prototype(convert) decode(RAW)" }
testcase tc_plain() runs on Node { setverdict(pass) }
testcase tc_use() runs on Node system Node {
  var octetstring data := '01'O; var Item item; var float time;
  connect(self:bytes, self:bytes); bytes.send(data); setverdict(pass); USE
}
"""


@pytest.mark.parametrize(
    ("use", "words"),
    [
        ("map(self:numbers, system:bytes)", "translation and real-time ports, such as Numbers"),
        ("alt { [] bytes.receive {} [] timed.receive {} }", "translation and real-time"),
        ("f_write(1, data)", "the port clause of the function f_write"),
        ("item := valueof(m_broken)", "the erroneous attribute of m_broken"),
        ("if (match(Item:{ 1 }, mw_odd)) {}", "@dynamic"),
        ("bytes.receive -> timestamp time", "the timestamp redirect"),
        ("while (now < 1.0) {}", "now"),
        ('var octetstring more := json2bson("1")', "json2bson"),
        ("item := f_read(data)", 'the encoding "RAW"'),
        ("bytes.receive(octetstring:decmatch Item:?)", 'the encoding "RAW"'),
    ],
)
def test_other_constructs_are_errors_once_they_are_reached(ttcn, use, words):
    ends_in(ttcn("run", "a.ttcn", "--titan", files={"a.ttcn": AROUND.replace("USE", use)}), words)
