import pytest

from pyttcn.stdlib.sip.codec.headers import BY_FIELD
from pyttcn.stdlib.sip.text.comparison import header_says, text_elements
from pyttcn.stdlib.sip.text.functions import f_headers, f_same_uri, f_uri


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("sip:%7Aoe@a.example;transport=TCP", "SIP:zoe@A.Example;Transport=tcp", True),
        ("sip:zoe@h", "sip:zoe@h;other=1", True),
        ("sip:h;a=1;b=2?x=1&y=%2F", "sip:h;b=2;a=1?Y=/&x=1", True),
        ("sip:[2001:db8::1]", "sip:[2001:DB8:0:0:0:0:0:1]", True),
        ("tel:+1-555-(0100)", "tel:+15550100", True),
        ("tel:7;phone-context=+1-555", "tel:7;phone-context=+1555", True),
        ("urn:service:sos", "URN:Service:SOS", True),
        ("sip:Zoe@h", "sip:zoe@h", False),
        ("sip:a%3Bb@h", "sip:a;b@h", False),
        ("sip:zoe@h", "sips:zoe@h", False),
        ("sip:zoe@h", "sip:zoe@h:5060", False),
        ("sip:zoe@h", "sip:zoe:secret@h", False),
        ("sip:zoe@h", "sip:zoe@h;transport=udp", False),
        ("sip:zoe@h", "sip:zoe@h;user=phone", False),
        ("sip:zoe@h;a=1", "sip:zoe@h;a=2", False),
        ("sip:zoe@h", "sip:zoe@h?Subject=x", False),
        ("tel:+1", "tel:+1;ext=2", False),
        ("urn:example:a", "urn:example:A", False),
    ],
)
def test_uris(one, other, same):
    assert f_same_uri(f_uri(one), f_uri(other)) is same
    assert f_same_uri(f_uri(other), f_uri(one)) is same


@pytest.mark.parametrize(
    ("wanted", "found", "says"),
    [
        ("Supported: timer", "k: 100rel, TIMER", True),
        ("Supported: timer, path", "Supported: timer", False),
        ("Allow: ACK, BYE", "Allow: BYE, INFO, ACK", True),
        ("Allow: BYE", "Allow: bye", False),
        ("Call-ID: a", "i: A", False),
        ("Event: refer", "o: refer;id=1", True),
        ("Event: refer", "o: REFER", False),
        ("CSeq: 1 BYE", "CSeq: 01  BYE", True),
        ("To: sip:a@h", "t: Al <sip:a@H>;tag=1", True),
        ("To: Al <sip:a@h>", 't: "Al" <sip:a@h>', True),
        ('To: "Al" <sip:a@h>', 't: "al" <sip:a@h>', False),
        ("To: Al <sip:a@h>", "t: sip:a@h", False),
        ("To: <sip:a@h>;tag", "t: <sip:a@h>;TAG=1", True),
        ("To: <sip:a@h>;tag", "t: <sip:a@h>", False),
        ("Route: <sip:h;lr>", "Route: <sip:h;lr=on>", True),
        ("Route: <sip:h;lr>", "Route: <sip:h>", False),
        ("Route: <sip:a>, <sip:c>", "Route: <sip:a>, <sip:b>, <sip:c>", True),
        ("Route: <sip:c>, <sip:a>", "Route: <sip:a>, <sip:b>, <sip:c>", False),
        ("Via: SIP/2.0/TCP [::1]", "v: SIP/2.0/tcp [0::1]:5060;branch=z", True),
        ("Contact: *", "m: *", True),
        ("Contact: *", "m: sip:a", False),
        ("Contact: sip:a", "m: *", False),
        ("Alert-Info: <urn:alert:service:normal>", "Alert-Info: <URN:ALERT:service:Normal>", True),
        ("Alert-Info: <http://h/a>", "Alert-Info: <http://h/A>", False),
        ("Reason: SIP;cause=200", 'Reason: Q.850;cause=16, sip;text="x";cause=200', True),
        ("Reason: SIP;cause=16", "Reason: Q.850;cause=16, SIP;cause=200", False),
        ('Authorization: Digest realm="r"', 'Authorization: digest nc=1, realm="r"', True),
        ('Authorization: Digest realm="r"', 'Authorization: Digest realm="R"', False),
        ('Authorization: Digest realm="r"', "Authorization: Basic cg==", False),
        ("Content-Type: application/sdp", "c: Application/SDP;charset=x", True),
        ("Privacy: id", "Privacy: header;id", True),
    ],
)
def test_headers(wanted, found, says):
    ((field, value),) = f_headers(wanted).items()
    assert header_says(BY_FIELD[field], value, f_headers(found)[field]) is says


def test_unknown_headers_compare_without_case_and_spacing_outside_quotes():
    assert text_elements('A ; b = "C, d" , e') == text_elements('a;B="C, d",E')
    assert text_elements('"C"') != text_elements('"c"')
