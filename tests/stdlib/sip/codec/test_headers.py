"""Holds the table of headers and SIP_Types.ttcn together.

Values are generated from the TTCN-3 types, so a field that the table lacks, or names or types
differently, fails to come back.
"""

from random import Random

import pytest

from pyttcn.interpreter.plugins.validation import malformation
from pyttcn.interpreter.values.subtypes import violation
from pyttcn.stdlib.sip.codec.framing import Framer
from pyttcn.stdlib.sip.codec.headers import BY_FIELD, BY_NAME, HEADERS, UNDEFINED
from pyttcn.stdlib.sip.codec.messages import decode, encode
from pyttcn.stdlib.sip.codec.start_lines import METHODS
from support.library_types import LibraryTypes

TOKENS = ["a", "Ab-1.x", "!%*_+`'~", "0"]
QUOTED = ['""', '"a, b; <c>"', '"\\"é\\\\"']
TEXTS = ["a", 'é, "x; (y']
STRINGS = {
    "host": ["a.example", "192.0.2.1", "2001:db8::1"],
    "userOrTelephoneSubscriber": ["a", "+1%20b"],
    "subscriber": ["+1-555"],
    "paramValue": [*TOKENS, *QUOTED, "[::1]"],
    "displayName": [*QUOTED, "A B"],
    "url": ["http://a/b;c,d", "urn:a:b"],
    "mediaRange": ["*/*", "a/b+xml"],
    "mediaType": ["a/b"],
    "callid": ["a@b", "(<1>)"],
    "wildcard": ["*"],
    "timeValue": ["1", "1.5"],
    "delay": ["0.25"],
    "comment": ["a (b) \\)"],
    "headerName": ["X-A", "x-a", "Other"],
    "headerValue": [*TEXTS, ""],
    **dict.fromkeys(["warnText", "summary", "organization", "serverBody", "userAgentBody"], TEXTS),
}
SCHEMES = {"sip": ["sip", "sips"], "tel": ["tel"], "urn": ["urn"], "other": ["http"]}
URI_PARAMS = [[{"id": "lr"}], [{"id": "a", "paramValue": "%41"}, {"id": "b"}]]


@pytest.fixture(scope="module")
def types():
    return LibraryTypes("SIP_Types")


def generate(of, name, random):
    if of.name == "SIP_Types.SipUrl":
        return generate_uri(of, random, bare=name == "addrSpecUnion")
    if of.kind in ("record", "set"):
        return {
            field: generate(its, field, random)
            for field, its in of.fields.items()
            if field not in ("fieldName", "fault")
            and (field not in of.optional or random.random() < 0.6)
        }
    if of.kind == "union":
        field = random.choice(list(of.fields))
        return {field: generate(of.fields[field], field, random)}
    if of.kind in ("record of", "set of"):
        return [generate(of.element, name, random) for _ in range(random.randint(1, 3))]
    if of.kind == "integer":
        return random.choice([0, 5060, 2**40])
    return random.choice(STRINGS.get(name, TOKENS))


def generate_uri(of, random, *, bare):
    components = generate(of.fields["components"], "components", random)
    (kind,) = components
    uri = {"scheme": random.choice(SCHEMES[kind]), "components": components}
    for field in {"sip": ["urlParameters", "headers"], "tel": ["urlParameters"]}.get(kind, []):
        if not bare and random.random() < 0.5:
            uri[field] = random.choice(URI_PARAMS)
    return uri


def generate_headers(types, fields, random):
    its = types["MessageHeader"].fields
    headers = {field: generate(its[field], field, random) for field in fields}
    for field in headers.keys() - {UNDEFINED}:
        headers[field]["fieldName"] = BY_FIELD[field].label
    return headers


def test_the_table_and_the_types_list_the_same_headers(types):
    fields = types["MessageHeader"].fields
    assert fields.keys() == types["MessageHeader"].optional == {*BY_FIELD, UNDEFINED}
    assert types["FieldName"].labels.keys() == {header.label for header in HEADERS}
    assert len(BY_NAME) == len(HEADERS) + sum(bool(header.compact) for header in HEADERS)
    for header in HEADERS:
        of = fields[header.field].fields["fieldName"]
        assert [label for label in of.labels if not violation(label, of)] == [header.label]


def test_each_method_has_a_label_and_a_type(types):
    assert set(types["Method"].labels) == {f"{name}_E" for name in (*METHODS, "UNKNOWN_METHOD")}
    for name in METHODS:
        assert types[f"{name}_Request"].fields == types["Request"].fields


def test_each_header_survives_encoding_and_decoding(types):
    random = Random(1)
    for header in HEADERS:
        for _ in range(30):
            (value,) = generate_headers(types, [header.field], random).values()
            first, *others = map(header.parse, header.write(value))
            for other in others:
                first = header.join(first, other)
            assert first == value
            assert malformation({header.field: first}, types["MessageHeader"]) is None


def test_a_header_is_empty_only_where_its_type_allows_it(types):
    for header in HEADERS:
        of = types["MessageHeader"].fields[header.field]
        value = decode(f"ACK sip:a SIP/2.0\r\n{header.name}:\r\n\r\n".encode()).value
        is_decoded = header.field in value.get("msgHeader", {})
        assert is_decoded == (of.fields.keys() - of.optional == {"fieldName"}), header.name


def generate_message(types, random):
    fields = [field for field in (*BY_FIELD, UNDEFINED) if field != "contentLength"]
    headers = generate_headers(types, random.sample(fields, 12), random)
    body = random.randbytes(random.randrange(40))
    headers["contentLength"] = {"fieldName": "CONTENT_LENGTH_E", "len": len(body)}
    headers["contentType"] = {"fieldName": "CONTENT_TYPE_E", "mediaType": "a/b"}
    message = {"msgHeader": headers} | ({"messageBody": {"commonBinary": body}} if body else {})
    if random.random() < 0.5:
        line = {"statusCode": random.randrange(100, 700), "reasonPhrase": random.choice(TEXTS)}
        return {"statusLine": {"sipVersion": "SIP/2.0", **line}, **message}
    line = {"method": f"{random.choice(METHODS)}_E", "sipVersion": "SIP/2.0"}
    uri = generate(types["SipUrl"], "requestUri", random)
    return {"requestLine": {**line, "requestUri": uri}, **message}


@pytest.mark.parametrize("seed", range(5))
def test_generated_messages_survive_a_stream_cut_at_random(types, seed):
    random = Random(seed)
    messages = [generate_message(types, random) for _ in range(40)]
    stream, framer, pieces = b"".join(map(encode, messages)), Framer(), []
    while stream:
        size = random.choice([1, 2, 50, 3000])
        pieces += framer.feed(stream[:size])
        stream = stream[size:]
    assert [decode(piece).value for piece in pieces] == messages


@pytest.mark.parametrize(
    "data",
    [
        b"\xff",
        b"NEW urn:a:b SIP/2.0\r\nTo: \xff\r\n\xff\r\nX: \xff\r\n\r\n",
        b"SIP/2.0 200 \xff\r\nc: multipart/a;boundary=b\r\n\r\n\r\n--b\r\nc: a/b;c\r\ni: 1\r\n"
        b"Content-Disposition: a;b\r\nContent-ID: <a>\r\n\r\n--b--",
        b"SIP/2.0 200 OK\r\nc: application/simple-message-summary\r\n\r\n"
        b"Messages-Waiting: no\nMessage-Account: sip:a\nFax-Message: 1/2(3/4)\n\nTo: a",
    ],
    ids=["undecodable", "faults", "multipart", "summary"],
)
def test_the_other_parts_of_a_message_have_their_types_too(types, data):
    value, names = decode(data)
    assert ("reason" in value) == (data == b"\xff")
    assert malformation(value, types[names[0].partition(".")[2]]) is None
