from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.codec import header_section, limits
from pyttcn.stdlib.sip.codec.messages import decode, encode, label

INVITE = (
    b"INVITE sip:bob@[2001:db8::2]:5062;transport=tcp SIP/2.0\r\n"
    b"Via: SIP/2.0/TCP [2001:db8::1]:5060;branch=z9hG4bK1;received=2001:db8::9\r\n"
    b"Max-Forwards: 70\r\n"
    b'From: "Zo\xc3\xab \\"Z\\"" <sip:zoe@a.example>;tag=1\r\n'
    b"To: tel:+1-555-0100\r\n"
    b"Call-ID: c1@a.example\r\n"
    b"CSeq: 7 INVITE\r\n"
    b"Supported: 100rel, timer\r\n"
    b"Content-Type: application/sdp\r\n"
    b"X-Colour: blue\r\n"
    b"Content-Length: 5\r\n"
    b"\r\n"
    b"v=0\r\n"
)


def request(*lines, body=b""):
    return b"\r\n".join([b"OPTIONS sip:a SIP/2.0", *lines, b"", body])


def headers(*lines):
    return decode(request(*lines)).value["msgHeader"]


def test_a_request_decodes_as_clause_7_3_says_and_encodes_back():
    value, types = decode(INVITE)
    assert types == ("SIP_Types.INVITE_Request", "SIP_Types.Request")
    assert value["requestLine"]["requestUri"]["components"]["sip"] == {
        "userInfo": {"userOrTelephoneSubscriber": "bob"},
        "hostPort": {"host": "2001:db8::2", "portField": 5062},
    }
    header = value["msgHeader"]
    assert header["cSeq"] == {"fieldName": "CSEQ_E", "seqNumber": 7, "method": "INVITE"}
    assert header["fromField"]["addressField"]["nameAddr"]["displayName"] == '"Zoë \\"Z\\""'
    assert header["toField"]["addressField"] == {
        "addrSpecUnion": {"scheme": "tel", "components": {"tel": {"subscriber": "+1-555-0100"}}}
    }
    assert value["messageBody"] == {"sdpMessageBody": "v=0\r\n"}
    assert encode(value) == INVITE


def test_a_response_may_have_no_reason_phrase():
    value, types = decode(b"SIP/2.0 100 \r\n\r\n")
    assert (types, label(value)) == (("SIP_Types.Response",), "100")


@pytest.mark.parametrize("method", ["NEW", "invite", "UNKNOWN_METHOD"])
def test_an_unknown_method_survives(method):
    data = f"{method} sip:a SIP/2.0\r\nContent-Length: 0\r\n\r\n".encode()
    value, types = decode(data)
    assert (types, label(value), encode(value)) == (("SIP_Types.Request",), method, data)


def test_compact_long_folded_and_joined_lines_keep_their_order():
    header = headers(
        b"v: SIP/2.0/UDP a, SIP / 2.0 / UDP\r\n\t b : 1",
        b"i: x",
        b"VIA :SIP/2.0/UDP c",
        b"V: SIP/2.0/UDP d",
    )
    assert [via["sentBy"]["host"] for via in header["via"]["viaBody"]] == list("abcd")


def test_joining_lines_leaves_remembered_values_alone():
    headers(b"Require: a", b"Require: b")
    assert headers(b"Require: a")["require"]["optionsTags"] == ["a"]


def test_a_comma_in_quotes_or_brackets_separates_nothing():
    header = headers(b'Contact: "a, b" <sip:x,y@h>;p="1,2", sip:z@h;q=1')
    first, second = header["contact"]["contactBody"]["contactAddresses"]
    assert first["contactParams"] == [{"id": "p", "paramValue": '"1,2"'}]
    assert "urlParameters" not in second["addressField"]["addrSpecUnion"]


def test_each_challenge_has_its_own_line():
    lines = [b'WWW-Authenticate: Digest realm="r", algorithm=%s' % a for a in (b"SHA-256", b"MD5")]
    assert encode(decode(request(*lines)).value, raw=True) == request(*lines)


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        (b"CSeq: x INVITE", "expected a number at offset 0"),
        (b"From: <sip:a@b:port>", "expected a host and port at offset 8"),
        (b'To: "open <sip:a@b>', "expected a URI at offset 0"),
        (b"To: <sip:a b@c>", "a character that a URI must escape at offset 6"),
        (b"Via: SIP/2.0/UDP h;;", "unexpected text at offset 13"),
        (b"Route: sip:h;lr", "expected a URI between < and > at offset 0"),
        (b"Subject: a\nEvil: b", "a CR or LF alone at offset 1"),
        (b"Expires: " + b"9" * 5000, "unexpected text at offset 1000"),
        (b"no colon", "expected a name and ':' at offset 0"),
    ],
)
def test_a_malformed_header_spoils_only_itself(line, fault):
    value = decode(request(b"Call-ID: c", line)).value
    assert value["msgHeader"].keys() == {"callId", "undefinedHeader_List"}
    assert [each["fault"] for each in value["msgHeader"]["undefinedHeader_List"]] == [fault]
    assert line + b"\r\n" in encode(value, raw=True)


def test_a_good_via_does_not_move_up_into_a_bad_ones_place():
    header = headers(b"Via: bad", b"Via: SIP/2.0/UDP h")
    assert "via" not in header
    assert [e["headerValue"] for e in header["undefinedHeader_List"]] == ["bad", "SIP/2.0/UDP h"]


def test_a_second_line_of_a_single_header_is_kept_as_a_fault():
    header = headers(b"Call-ID: a", b"i: b")
    assert header["callId"]["callid"] == "a"
    assert "a second line" in header["undefinedHeader_List"][0]["fault"]


@pytest.mark.parametrize(
    ("data", "reason", "header", "offset"),
    [
        (b"", "expected a request line", None, 0),
        (b"\x00\x01\x00\x00\x21\x12\xa4\x42", "expected a request line", None, 0),
        (b"SIP/2.0 20 OK\r\n\r\n", "three digits", None, 0),
        (b"\r\nBYE <sip:a> SIP/2.0\r\n\r\n", "expected a URI", None, 6),
        (b"BYE sip:a SIP/2.0\nTo: x\n\n", "does not end with CRLF", None, 17),
        (b"BYE sip:a SIP/2.0\r\nTo: x\r\n", "no empty line", None, 26),
        (request(b"l: 9", body=b"abc"), "is 9, but 3 bytes follow", "Content-Length", 26),
        (request(b"l: -1"), "not a number", "Content-Length", 25),
        (request(b"l: 1", b"l: 2", body=b"ab"), "disagree", "Content-Length", 32),
        (request(b"l: 9999999"), "limit of 1048576", "Content-Length", 26),
        (request(*[b"a: b"] * 513), "limit of 512", None, 23),
        (request(b"a: " + b"b" * 70000), "limit of 65536", None, limits.HEAD_BYTES),
        (request(b"k: a" + b",a" * 4097), "limit of 4096", None, 0),
        (request(b" To: x", b"i: c"), "first header line is indented", None, 23),
        (b"BYE sip:a SIP/2.0 \r\n\r\n", "ends with white space", None, 17),
        (b"BYE sip:a SI", "ends in its first line", None, 0),
    ],
    ids=range(16),
)
def test_what_cannot_be_decoded_keeps_its_bytes_and_says_why(data, reason, header, offset):
    value, types = decode(data)
    assert types == ("SIP_Types.UndecodableMessage",)
    assert reason in value["reason"]
    assert (value["data"], value.get("header"), value["offset"]) == (data, header, offset)


def test_a_datagram_needs_no_content_length_and_one_cuts_it_short():
    assert decode(request(body=b"abc")).value["messageBody"] == {"commonBinary": b"abc"}
    assert decode(request(b"l: 2", body=b"abc")).value["messageBody"] == {"commonBinary": b"ab"}


@pytest.mark.parametrize(
    ("body", "size"), [({"commonText": "héé"}, 5), ({"commonBinary": bytes(range(256))}, 256)]
)
def test_content_length_counts_bytes_and_every_byte_survives(body, size):
    value = decode(encode({**decode(request(b"l: 0")).value, "messageBody": body})).value
    assert (value["messageBody"], value["msgHeader"]["contentLength"]["len"]) == (body, size)


def test_only_raw_mode_sends_a_wrong_length_or_none():
    message = {**decode(request()).value, "messageBody": {"commonText": "abc"}}
    assert encode(message, raw=True) == request(body=b"abc")
    message["msgHeader"] = {"contentLength": {"fieldName": "CONTENT_LENGTH_E", "len": 99}}
    assert encode(message, raw=True) == request(b"Content-Length: 99", body=b"abc")
    assert b"Content-Length: 3\r\n" in encode(message)
    message["msgHeader"] = {"undefinedHeader_List": [{"headerName": "l", "headerValue": "0"}]}
    assert encode(message, raw=True) == request(b"l: 0", body=b"abc")
    with pytest.raises(PluginError, match="only raw mode"):
        encode(message)


@pytest.mark.parametrize("body", [b"", b"abc"])
def test_a_repeated_length_keeps_its_place_among_the_faults(body):
    length = b"%d" % len(body)
    value = decode(request(b"l: " + length, b"L: 0" + length, b"no colon", body=body)).value
    assert len(value["msgHeader"]["undefinedHeader_List"]) == 2
    assert decode(encode(value, raw=True)).value == value


def strings_replaced(value, tail):
    """The value once for each string in it, with that string made longer."""
    if isinstance(value, str) and not value.endswith("_E"):
        yield value + tail
    elif isinstance(value, dict):
        for key, part in value.items():
            yield from ({**value, key: changed} for changed in strings_replaced(part, tail))
    elif isinstance(value, list):
        for i, part in enumerate(value):
            yield from ([*value[:i], new, *value[i + 1 :]] for new in strings_replaced(part, tail))


@pytest.mark.parametrize("line_end", ["\r\n", "\n", "\r"])
def test_a_line_break_in_any_value_adds_a_header_only_in_raw_mode(line_end):
    message = decode(INVITE).value
    del message["messageBody"]
    changed = list(strings_replaced(message, line_end + "Evil: 1"))
    assert len(changed) > 25
    for each in changed:
        assert b"Evil: 1" in encode(each, raw=True)
        with pytest.raises(PluginError, match="only raw mode"):
            encode(each)


def test_an_address_gets_the_quotes_and_brackets_that_it_needs():
    uri = decode(INVITE).value["requestLine"]["requestUri"]
    message = decode(request()).value
    message["msgHeader"] = {
        "fromField": {"addressField": {"nameAddr": {"displayName": "Doe, J", "addrSpec": uri}}},
        "toField": {"addressField": {"addrSpecUnion": uri}},
    }
    text = b"<sip:bob@[2001:db8::2]:5062;transport=tcp>"
    assert encode(message, raw=True) == request(b'From: "Doe, J" ' + text, b"To: " + text)


def test_the_memory_of_lines_is_bounded():
    for number in range(5000):
        encode(decode(request(b"Call-ID: %d" % number)).value)
    assert len(header_section._read_lines) <= 2048
    assert len(header_section._written_values) <= 2048


PIECES = [*(bytes([b]) for b in b' \t"\\<>,;:=@[]%?\r\n\0\xff'), b"\r\n", b"\r\n ", b"", b"l:"]


@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(st.lists(st.tuples(st.integers(0, len(INVITE)), st.integers(0, 3), st.sampled_from(PIECES))))
def test_a_damaged_message_is_refused_or_survives_encoding(edits):
    data = INVITE
    for position, removed, inserted in edits:
        data = data[:position] + inserted + data[position + removed :]
    value = decode(data).value
    assert decode(encode(value, raw=True)).value == value


@pytest.mark.shared
def test_captured_and_torture_messages_decode_fully_and_survive():
    files = sorted((Path(__file__).parents[5] / "shared" / "sip-messages").rglob("*.sip"))
    assert len(files) >= 30
    for file in files:
        value = decode(file.read_bytes()).value
        assert "msgHeader" in value, file
        undefined = value["msgHeader"].get("undefinedHeader_List", [])
        assert not [each for each in undefined if "fault" in each], file
        encoded = encode(value, raw=True)
        assert decode(encoded).value == value, file
        body = encoded.partition(b"\r\n\r\n")[2]
        size = value["msgHeader"].get("contentLength", {}).get("len")
        assert body == file.read_bytes().partition(b"\r\n\r\n")[2][:size], file
