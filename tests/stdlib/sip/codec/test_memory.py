"""What the codec remembers changes no value, no byte and no complaint."""

from copy import deepcopy
from functools import partial
from random import Random

import pytest

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.codec import header_section
from pyttcn.stdlib.sip.codec.header_section import read_headers, write_headers
from pyttcn.stdlib.sip.codec.headers import UNDEFINED
from pyttcn.stdlib.sip.codec.memory import by_identity
from pyttcn.stdlib.sip.codec.prepared import PreparedHeader
from pyttcn.stdlib.sip.codec.uris import parse_uri
from pyttcn.stdlib.sip.fields import from_header

LINES = [
    "Via: SIP/2.0/UDP a.example:5060;branch=z9hG4bK1;rport",
    "v: SIP/2.0/TCP [::1];branch=z9hG4bK2, SIP/2.0/UDP b",
    'From: "A; b" <sip:a@a.example;user=phone>;tag=1',
    "To: sip:b@b.example;tag=2",
    "Call-ID: 1@a",
    "CSeq: 7 INVITE",
    "Contact: <sip:a@127.0.0.1>;expires=1",
    "Contact: *",
    "Supported:",
    "Supported: timer",
    "X-Colour: blue",
    "X-Colour: red",
    "Subject: " + "long " * 120,
]


def mutated(random):
    lines = random.choices(LINES, k=random.randint(1, 6))
    if random.random() < 0.5:
        line, place = lines.pop(), random.randrange(30)
        lines.insert(0, line[:place] + random.choice(' "<>,;:=\n\udcff') + line[place + 1 :])
    return lines


def read_plainly(lines):
    headers = header_section._read_with_faults(lines)
    return {field: value for field, value in headers.items() if field != UNDEFINED or value}


def written(headers, raw):
    try:
        return write_headers(headers, raw=raw)
    except PluginError as error:
        return error.args


def test_lines_that_were_seen_before_are_read_and_written_as_new_ones():
    random = Random(1)
    for _ in range(1500):
        lines = mutated(random)
        headers = read_headers(lines)
        assert headers == read_plainly(lines), lines
        for raw in random.sample([False, True], 2):
            assert written(headers, raw) == written(deepcopy(headers), raw), lines


def test_a_party_with_a_new_tag_is_read_as_if_its_address_were_new_too():
    random = Random(2)
    addresses = " <sip:a@b>", "sip:a@b", ' "A" <sip:a@b>', " <sip:a@b", ' "A', " tel:+1", ""
    pieces = ";tag=1", ";tag=2", ";tag=", ";a", ';a="', ";a=<b", ";TAG=3", " ", ">", '"', ";", "\r"
    for _ in range(1500):
        rest = "".join(random.choices(pieces, k=random.randrange(3)))
        line = random.choice(["To:", "From:"]) + random.choice(addresses) + rest
        lines = [line + random.choice([";tag=7", ";tag=7", ";tag=a/b", ";tag=7;b", ";tag=7>"])]
        assert read_headers(lines) == read_plainly(lines), lines


def address(uri="sip:a@b", **others):
    uri = parse_uri(uri) if isinstance(uri, str) else uri
    return {"nameAddr": {**others, "addrSpec": uri}}


@pytest.mark.parametrize(
    "given",
    [
        address(),
        address("tel:+1;phone-context=a"),
        address("sip:0sample0@b"),
        address(displayName="Doe"),
        address(displayName="Doe, J"),
        address(displayName=""),
        address(displayName="a\r\nVia: b"),
        address(displayName="x" * 600),
        address({**parse_uri("sip:a@b"), "scheme": "SIP"}),
        address({"scheme": "sip", "components": {"other": "a b"}}),
        {"addrSpecUnion": parse_uri("sip:a@b;lr")},
    ],
)
def test_a_prepared_header_is_written_and_read_back_as_any_other(given):
    headers = {
        "fromField": PreparedHeader("fromField", partial(from_header, given)).with_token("7")
    }
    assert headers == {"fromField": from_header(given, "7")}
    assert written(headers, False) == written(deepcopy(headers), False)
    lines = write_headers(headers, raw=True).split("\r\n")[:-1]
    assert read_headers(lines) == read_plainly(lines)


def test_the_copy_of_a_prepared_header_is_not_parsed_and_its_memory_is_bounded():
    prepared = PreparedHeader("fromField", partial(from_header, address()))
    for number in range(5000):
        header = prepared.with_token(str(number))
        assert read_headers([f"From: <sip:a@b>;tag={number}"])["fromField"] is header
    assert max(len(header_section._read_lines), len(header_section._written_values)) <= 2048


def test_a_value_is_not_taken_for_one_that_had_its_place_in_memory():
    asked = []
    text_of = by_identity(lambda value: asked.append(1) or value["text"])
    assert all(text_of({"text": str(number)}) == str(number) for number in range(1000))
    short, long, asked[:] = {"text": "a"}, {"text": "a" * 1000}, []
    assert [len(text_of(each)) for each in (short, short, long, long)] == [1, 1, 1000, 1000]
    assert len(asked) == 3


SCRIPT = """import from SIP all;
testcase tc() runs on UserAgent {
  var bitstring bits := oct2bit('MESSAGE'O);
  for (var integer i := 0; i < 3; i := i + 1) {
    var bitstring copy := bits;
    var Response response;
    if (decvalue(copy, response) != 0) { setverdict(fail, "not decoded"); stop }
    if (response.statusLine.statusCode != 200 or response.msgHeader.cSeq.seqNumber != 1
        or response.msgHeader.undefinedHeader_List[0].headerValue != "1") {
      setverdict(fail, response);
    }
    response.statusLine.statusCode := 404;
    response.msgHeader.cSeq.seqNumber := 2;
    response.msgHeader.undefinedHeader_List[0].headerValue := "2";
  }
  setverdict(pass);
}
"""


def test_a_script_that_changes_a_message_changes_no_later_one(ttcn):
    data = b"SIP/2.0 200 OK\r\nX-A: 1\r\nCSeq: 1 BYE\r\n\r\n"
    script = SCRIPT.replace("MESSAGE", data.hex())
    outcome = ttcn("run", "--simulate", "a.ttcn", files={"a.ttcn": script})
    assert outcome.status == 0, outcome.stdout + outcome.stderr


URIS = """import from SIP all;
testcase tc() runs on UserAgent {
  var Addr_Union address_ := f_address("<sip:a:1>");
  var SipUrl uri := f_uri("sip:a:1");
  for (var integer i := 1; i < 300; i := i + 1) {
    uri.components.sip.hostPort.portField := i;
    address_.nameAddr.addrSpec.components.sip.hostPort.portField := i;
    var charstring text := "sip:a:" & int2str(i);
    if (f_uri_text(uri) != text or f_address_text(address_) != "<" & text & ">") {
      setverdict(fail, text);
    }
  }
  setverdict(pass);
}
"""


def test_a_uri_that_a_script_has_changed_is_written_anew(ttcn):
    outcome = ttcn("run", "--simulate", "a.ttcn", files={"a.ttcn": URIS})
    assert outcome.status == 0, outcome.stdout + outcome.stderr
