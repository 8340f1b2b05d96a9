import pytest

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.codec import limits
from pyttcn.stdlib.sip.codec.bodies import body_bytes
from pyttcn.stdlib.sip.codec.messages import decode, encode

MULTIPART = b"multipart/mixed;boundary=b"
SUMMARY = b"application/simple-message-summary"


def message(content_type, body):
    head = b"MESSAGE sip:a SIP/2.0\r\nContent-Type: %s\r\nContent-Length: %d\r\n\r\n"
    return head % (content_type, len(body)) + body


def body_of(content_type, body):
    """The body's value, once it has been seen to encode back to the same bytes."""
    value = decode(message(content_type, body)).value
    assert encode(value).partition(b"\r\n\r\n")[2] == body_bytes(value) == body
    return value["messageBody"]


def sent(body, **headers):
    request = decode(b"MESSAGE sip:a SIP/2.0\r\n\r\n").value
    return encode({**request, "msgHeader": headers, "messageBody": body})


@pytest.mark.parametrize(
    ("content_type", "body", "alternative"),
    [
        (b"Application/SDP", b"s=caf\xe9", "sdpMessageBody"),
        (b"application/reginfo+xml;charset=utf-8", b"<a/>", "xmlBody"),
        (b"message/sipfrag;version=2.0", b"SIP/2.0 200 OK\r\n", "sipfrag"),
        (b"application/vnd.3gpp.sms", b"\0\1", "smsMessage"),
        (b"message/sip", b"BYE sip:a SIP/2.0\r\n\r\n", "commonText"),
        (b"text/plain", b"\xff", "commonBinary"),
        (b"application/isup", b"abc", "commonBinary"),
        (b"application/sdp\r\nContent-Encoding: gzip", b"abc", "commonBinary"),
    ],
)
def test_the_content_type_chooses_the_alternative(content_type, body, alternative):
    assert list(body_of(content_type, body)) == [alternative]


def test_parts_keep_their_headers_and_bytes():
    binary = bytes(range(256)) + b"\r\n--bb\r\n"
    body = (
        b"--b\r\nContent-ID: <1@a>\r\nContent-Type: application/sdp\r\n\r\nv=0\r\n\r\n"
        b"--b\r\n\r\nplain\r\n"
        b"--b\r\nContent-Type: a/b\r\nContent-Transfer-Encoding: binary\r\n\r\n%s\r\n--b--\r\n"
    ) % binary
    value = body_of(MULTIPART, body)["mimeMessageBody"]
    assert "asReceived" not in value
    sdp, plain, other = value["mimePartList"]
    assert sdp["header"]["contentId"] == {"fieldName": "MIME_CONTENT_ID_E", "msgId": "<1@a>"}
    assert sdp["body"] == {"sdpMessageBody": "v=0\r\n"}
    assert plain == {"header": {}, "body": {"commonText": "plain"}}
    assert other["body"] == {"commonBinary": binary}
    assert other["header"]["undefinedHeader_List"][0]["headerValue"] == "binary"


def test_an_unusual_spelling_is_kept_until_the_value_changes():
    body = b"preamble\r\n--b \r\ncontent-type:text/plain\r\n\r\n--b\r\n--b--\r\nepilogue"
    value = body_of(b'multipart/mixed;boundary="b"', body)["mimeMessageBody"]
    assert [part["body"] for part in value["mimePartList"]] == [{"commonText": ""}] * 2
    changed = {**value, "mimePartList": value["mimePartList"][:1]}
    assert sent({"mimeMessageBody": changed}).endswith(
        b"\r\n\r\n--b\r\nContent-Type: text/plain\r\n\r\n\r\n--b--\r\n"
    )


def nested(depth):
    body = b"\r\nx"
    for level in range(depth):
        body = b"c: multipart/mixed;boundary=%d\r\n\r\n--%d\r\n%s\r\n--%d--" % (
            *(level, level, body, level),
        )
    return b"MESSAGE sip:a SIP/2.0\r\n" + body


def test_nesting_has_a_limit():
    value = decode(nested(limits.BODY_DEPTH)).value
    assert body_bytes(value) == nested(limits.BODY_DEPTH).partition(b"\r\n\r\n")[2]
    assert "limit of 8" in decode(nested(limits.BODY_DEPTH + 1)).value["reason"]


@pytest.mark.parametrize(
    ("content_type", "body", "reason"),
    [
        (b"multipart/mixed", b"x", "needs a boundary"),
        (MULTIPART, b"x", "does not hold its boundary"),
        (MULTIPART, b"--b\r\n\r\nx", "no closing boundary"),
        (MULTIPART, b"--b\r\nx\r\n--b--", "no empty line"),
        (MULTIPART, b"--b\r\n" * 300 + b"--b--", "limit of 256"),
        (SUMMARY, b"Messages-Waiting: maybe\r\n", "yes or no"),
        (SUMMARY, b"Messages-Waiting: no\r\nVoice-Message: many\r\n", "message counts"),
    ],
    ids=range(7),
)
def test_a_broken_body_is_refused_with_the_reason(content_type, body, reason):
    value = decode(message(content_type, body)).value
    assert reason in value["reason"]
    assert value["header"] == "Content-Type"


def test_sending_fills_in_types_and_the_boundary():
    parts = [{"header": {}, "body": {"xmlBody": "<a/>"}}]
    data = sent({"mimeMessageBody": {"boundary": "a b", "mimePartList": parts}})
    assert b'Content-Type: multipart/mixed;boundary="a b"\r\n' in data
    assert data.endswith(b"--a b\r\nContent-Type: application/xml\r\n\r\n<a/>\r\n--a b--\r\n")


def test_sending_refuses_a_boundary_that_would_not_work():
    parts = [{"header": {}, "body": {"commonText": "x\r\n--b\r\ny"}}]
    with pytest.raises(PluginError, match="holds the boundary"):
        sent({"mimeMessageBody": {"boundary": "b", "mimePartList": parts}})
    content_type = decode(message(MULTIPART, b"")).value["msgHeader"]["contentType"]
    with pytest.raises(PluginError, match="has the boundary b, but the body has c"):
        sent({"mimeMessageBody": {"boundary": "c", "mimePartList": []}}, contentType=content_type)


def test_message_summary():
    body = (
        b"Messages-Waiting: yes\r\nMessage-Account: tel:1\r\n"
        b"Voice-Message: 4/8 (0/2)\r\nFax-Message: 0/1\r\n\r\nSubject: a\r\n\r\nSubject: b\r\n"
    )
    value = body_of(SUMMARY, body)["simpleMsgSummary"]
    assert value["messagesWaiting"] is True
    assert value["messageAccount"]["components"] == {"tel": {"subscriber": "1"}}
    assert [list(line.values()) for line in value["summaryLines"]] == [
        ["Voice-Message", 4, 8, 0, 2],
        ["Fax-Message", 0, 1],
    ]
    assert [block[0]["headerValue"] for block in value["messageHeaders"]] == ["a", "b"]
    assert "asReceived" not in value
    assert (
        body_of(SUMMARY, b"messages-waiting:NO\n")["simpleMsgSummary"]["messagesWaiting"] is False
    )
