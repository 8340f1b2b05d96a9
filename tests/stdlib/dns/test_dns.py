from pathlib import Path

import dns.message
import pytest

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.dns.codec import decode, encode
from pyttcn.stdlib.dns.zones import f_dns_response
from support.mutations import check_damage
from support.stated_verdicts import check_script

RESPONSE = dns.message.from_text("""id 7
opcode QUERY
rcode NOERROR
flags QR AA
;QUESTION
ims.test. IN NAPTR
;ANSWER
ims.test. 60 IN NAPTR 10 50 "s" "SIP+D2U" "" _sip._udp.ims.test.
;AUTHORITY
ims.test. 60 IN SOA ns.ims.test. admin.ims.test. 1 2 3 4 5
;ADDITIONAL
_sip._udp.ims.test. 60 IN SRV 0 5 5060 p.ims.test.
p.ims.test. 60 IN A 192.0.2.1
p.ims.test. 60 IN AAAA 2001:db8::1
q.ims.test. 60 IN CNAME p.ims.test.
""")


def test_procedures(ttcn):
    check_script(ttcn, Path(__file__).with_name("procedures.ttcn"), "--simulate")


def test_a_compressed_message_is_read_and_written():
    message = decode(RESPONSE.to_wire())
    assert message["answers"][0]["data"]["naptr"] == {
        **{"order": 10, "preference": 50, "flags": "s", "services": "SIP+D2U", "expression": ""},
        "replacement": "_sip._udp.ims.test",
    }
    assert [each["data"] for each in message["additionals"]] == [
        {"srv": {"priority": 0, "weight": 5, "portField": 5060, "target": "p.ims.test"}},
        *({"a": "192.0.2.1"}, {"aaaa": "2001:db8::1"}, {"cname": "p.ims.test"}),
    ]
    assert dns.message.from_wire(encode(message)).to_text() == RESPONSE.to_text()


def test_damage():
    check_damage(RESPONSE.to_wire(), decode, encode)


def test_a_name_that_points_at_itself():
    with pytest.raises(DecodeError, match=r"questions\[0\] at offset 12 is bad"):
        decode(bytes.fromhex("0000 0000 0001 0000 0000 0000 C00C 0001 0001"))


@pytest.mark.parametrize(("flags", "rcode"), [("0000", 1), ("2800", 4)])
def test_a_query_with_no_question_or_another_opcode(flags, rcode):
    query = decode(bytes.fromhex(f"0000 {flags}") + bytes(8))
    assert f_dns_response(query, [])["header"]["rcode"] == rcode
