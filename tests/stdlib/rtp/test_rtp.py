from pathlib import Path

import pytest

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.rtp import codec, rtcp
from support.mutations import check_damage
from support.stated_verdicts import check_script

PACKET = bytes.fromhex("B188 0102 00000003 00000004 00000005 BEDE0001 10AA0000 D5D5 000003")
COMPOUND = bytes.fromhex(
    "81C8000C 00000001 00000002 00000003 00000004 00000005 00000006"
    "00000009 80FFFFFE 0000000A 0000000B 0000000C 0000000D"
    "81CA0003 00000001 01026162 00000000  83CC0002 00000001 6E616D65  81CB0002 00000001 01780000"
)


def test_procedures(ttcn):
    check_script(ttcn, Path(__file__).with_name("media.ttcn"), "--simulate")


def test_a_packet():
    assert codec.decode(PACKET) == {
        **{"marker": True, "payloadType": 8, "sequenceNumber": 258, "timestamp": 3, "ssrc": 4},
        **{"csrcs": [5], "headerExtension": {"profile": 0xBEDE, "data": b"\x10\xaa\0\0"}},
        **{"payload": b"\xd5\xd5", "padding": 3},
    }


def test_a_compound_packet():
    report, description, application, goodbye = compound = rtcp.decode(COMPOUND)
    assert report["senderReport"]["octetCount"] == 6
    assert list(report["senderReport"]["blocks"][0].values()) == [9, 128, -2, 10, 11, 12, 13]
    assert description["sourceDescription"][0]["items"] == [{"itemType": 1, "text": "ab"}]
    assert application["other"] == {"packetType": 204, "subtype": 3, "data": b"\0\0\0\1name"}
    assert goodbye["goodbye"] == {"sources": [1], "reason": "x"}
    assert rtcp.label(compound) == "RTCP SR SDES APP BYE"


def test_rtcp_padding_is_dropped():
    padded = bytes.fromhex("A0C90002 00000001 00000004")
    assert rtcp.decode(padded) == [{"receiverReport": {"ssrc": 1, "blocks": []}}]


@pytest.mark.parametrize(("module", "sample"), [(codec, PACKET), (rtcp, COMPOUND)])
def test_a_sample_encodes_back_and_survives_damage(module, sample):
    assert module.encode(module.decode(sample)) == sample
    check_damage(sample, module.decode, module.encode)


def test_zeros_are_neither_stun_nor_rtp():
    assert not codec.is_stun(bytes(20))
    with pytest.raises(DecodeError, match="version is 0"):
        codec.decode(bytes(20))
