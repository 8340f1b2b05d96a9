"""DHCPv4 and DHCPv6."""

from fuzz.codec_rules import check_codec, samples_of

from pyttcn.stdlib.dhcp import v4, v6


def seeds():
    tests = samples_of("dhcp/test_dhcp.py")
    overloaded = tests["bootp"]("340101 00 7804 00 0170 04 FF", "7809 74657374 00 0171 C002 FF")
    return [tests["ACK"], overloaded, tests["REPLY"]]


def check(data):
    for version, name in ((v4, "DHCPv4_Types.Dhcp4Message"), (v6, "DHCPv6_Types.Dhcp6Message")):
        if value := check_codec(data, version.decode, version.encode, name):
            assert version.label(value)
