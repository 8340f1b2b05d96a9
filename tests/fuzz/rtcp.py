"""RTCP and RTP, which share a port."""

from fuzz.codec_rules import check_codec, samples_of

from pyttcn.stdlib.rtp import codec, rtcp


def seeds():
    tests = samples_of("rtp/test_rtp.py")
    return [tests["COMPOUND"], tests["PACKET"], bytes.fromhex("A0C90002 00000001 00000004")]


def check(data):
    if compound := check_codec(data, rtcp.decode, rtcp.encode, "RTP_Types.RtcpCompound"):
        assert rtcp.label(compound)
    packet = check_codec(data, codec.decode, codec.encode, "RTP_Types.RtpPacket")
    assert not (packet and codec.is_stun(data))
