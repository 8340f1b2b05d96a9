from pathlib import Path

import pytest

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.dhcp import v4, v6
from support.mutations import check_damage
from support.stated_verdicts import check_script


def bootp(options, file=""):
    start = bytes.fromhex("02010600 00000007 0000 8000 00000000 C0000232").ljust(28, b"\0")
    start = (start + bytes.fromhex("020000000000")).ljust(108, b"\0") + bytes.fromhex(file)
    return start.ljust(236, b"\0") + bytes.fromhex("63825363" + options)


ACK = bootp("350105 3304 00000E10 0604 C0000201 7809 01 C000020A C000020B 0C01 61 FF")
REPLY = bytes.fromhex(
    "07 000102 0002 0002 ABCD  0003 0028 00000001 00000002 00000003"
    "0005 0018 20010DB8000000000000000000000050 00000004 00000005"
    "0015 0008 0170 0474657374 00  000D 0004 0000 6F6B  000E 0000"
)


def test_procedures(ttcn):
    check_script(ttcn, Path(__file__).with_name("procedures.ttcn"), "--simulate")


def test_version_4():
    message = v4.decode(ACK)
    assert (message["xid"], message["broadcast"], message["yiaddr"]) == (7, True, "192.0.2.50")
    assert message["chaddr"] == bytes.fromhex("020000000000")
    assert message["options"] == [
        *({"messageType": "DHCPACK_E"}, {"leaseTime": 3600}, {"dnsServers": ["192.0.2.1"]}),
        {"sipServers": {"addresses": ["192.0.2.10", "192.0.2.11"]}},
        {"other": {"code": 12, "data": b"a"}},
    ]
    assert v4.encode(message) == ACK.ljust(300, b"\0")


def test_an_option_in_parts_with_overload_and_compression():
    message = v4.decode(bootp("340101 00 7804 00 0170 04 FF", "7809 74657374 00 0171 C002 FF"))
    assert message["options"] == [{"sipServers": {"names": ["p.test", "q.test"]}}]
    assert message["file"] == b""


def test_a_long_option_is_split():
    names = [f"pcscf{n}.ims.test" for n in range(30)]
    message = {**v4.decode(ACK), "options": [{"sipServers": {"names": names}}]}
    assert v4.encode(message)[240:242] == b"\x78\xff"
    assert v4.decode(v4.encode(message)) == message


def test_version_6():
    address = {"host": "2001:db8::50", "preferredLifetime": 4, "validLifetime": 5, "options": []}
    assert v6.decode(REPLY)["options"] == [
        {"serverId": b"\xab\xcd"},
        {"iaNa": {"iaid": 1, "t1": 2, "t2": 3, "options": [{"iaAddress": address}]}},
        {"sipServerNames": ["p.test"]},
        {"status": {"code": 0, "text": "ok"}},
        {"other": {"code": 14, "data": b""}},
    ]
    assert v6.encode(v6.decode(REPLY)) == REPLY


@pytest.mark.parametrize(("version", "sample"), [(v4, ACK), (v6, REPLY)])
def test_damage(version, sample):
    check_damage(sample, version.decode, version.encode)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ("350105", "the end of the options at offset 243"),
        ("7802 02 00 FF", r"in option 120 \(sipServers\), the encoding is 2"),
        ("7804 01 C00002 FF", "it has 3 of 4 octets"),
        ("35020505 FF", "1 left over"),
    ],
)
def test_a_bad_option(options, reason):
    with pytest.raises(DecodeError, match=reason):
        v4.decode(bootp(options))


def test_nesting_is_bounded():
    option = b""
    for _ in range(500):
        option = b"\0\3" + (12 + len(option)).to_bytes(2) + bytes(12) + option
    with pytest.raises(DecodeError, match="nested more than 4 deep"):
        v6.decode(b"\1\0\0\0" + option)
