from pathlib import Path

import pytest

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sms import alphabet
from pyttcn.stdlib.sms.codec import decode, encode, f_sms_coding_scheme, f_sms_decode
from support.mutations import check_damage
from support.stated_verdicts import check_script

TIME = "52 10 10 21 43 65 29"
SAMPLES = {
    "submit": "0007 00 03912143 17 11 00 0B916407281553F8 00 00 AA 0AE8329BFD4697D9EC37",
    "concatenated": "0001 00 029121 10 41 01 028121 00 00 09 0500032A0201 D069",
    "deliver": f"0102 029121 00 17 04 07D0D4F29C0E 00 08 {TIME} 06 0414D83DDE00",
    "statusReport": f"0103 029121 00 14 06 07 028121 {TIME} {TIME} 00",
    "command": "0004 00 029121 0A 02 01 00 01 07 028121 01FF",
    "submitReport": f"0307 41 09 01 00 {TIME}",
    "deliverReport": "0402 02 1601 41 08 00 D3 07 7F 04 02 00FF",
    "bare ack": "0209",
    "smma": "0605",
}


def sample(name):
    return bytes.fromhex(SAMPLES[name])


def tpdu(name, kind=None):
    (message,) = decode(sample(name)).values()
    return message["tpdu"][kind or name]


def test_procedures(ttcn):
    check_script(ttcn, Path(__file__).with_name("procedures.ttcn"), "--simulate")


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_encodes_back_and_survives_damage(name):
    assert encode(decode(sample(name))) == sample(name)
    check_damage(sample(name), decode, encode)


def test_values():
    submit, deliver = tpdu("submit"), tpdu("deliver")
    assert submit["destination"] == {"typeOfNumber": 1, "numberingPlan": 1, "digits": "46708251358"}
    assert submit["validity"] == {"relative": 170}
    assert submit["userData"] == {"content": {"text": "hellohello"}}
    assert deliver["originator"]["digits"] == "Test"
    assert list(deliver["timestamp"].values()) == [25, 1, 1, 12, 34, 56, -12]
    assert deliver["userData"]["content"] == {"text": "Д😀"}
    assert tpdu("concatenated", "submit")["userData"] == {
        "header": [{"identifier": 0, "data": b"\x2a\2\1"}],
        "content": {"text": "hi"},
    }
    assert tpdu("deliverReport")["failureCause"] == 0xD3


def with_content(scheme, **content):
    message = decode(sample("submit"))
    message["rpData"]["tpdu"]["submit"] |= {
        "codingScheme": scheme,
        "userData": {"content": content},
    }
    return message


@pytest.mark.parametrize("text", ["", "1234567", "123456@", "1234567@", "€[]{}^~|\\", "x" * 160])
def test_seven_bit_text_survives(text):
    assert f_sms_coding_scheme(text) == 0
    assert decode(encode(with_content(0, text=text))) == with_content(0, text=text)


def test_the_alphabet_has_its_letters_in_place():
    codes = [alphabet.pack_text(each)[0][0] for each in "@_É A§aà"]
    assert codes == [0, 0x11, 0x1F, 0x20, 0x41, 0x5F, 0x61, 0x7F]
    assert f_sms_coding_scheme("`") == 8


@pytest.mark.parametrize(
    ("message", "reason"),
    [
        (with_content(0, text="x" * 161), "141 octets of user data"),
        (with_content(0, text="Д"), "alphabet lacks it"),
        (with_content(4, text="x"), "cannot encode text with the coding scheme 4"),
    ],
)
def test_what_cannot_be_encoded(message, reason):
    with pytest.raises(PluginError, match=reason):
        encode(message)


@pytest.mark.parametrize(
    ("octets", "reason"),
    [
        ("", "the RP header at offset 0 is cut short"),
        ("0701", "type 7 is reserved"),
        ("060500", "ends at offset 2, with 1 left over"),
        ("0209 42", "expected RP-User-Data"),
        ("0001 00 00 01 00", "only submit or command fits"),
        ("0001 00 00 0C 41 01 0081 00 00 05 03240101 00", "not supported: national language"),
    ],
)
def test_what_cannot_be_decoded_keeps_its_octets(octets, reason):
    found = f_sms_decode(bytes.fromhex(octets))["undecodable"]
    assert found["data"] == bytes.fromhex(octets)
    assert reason in found["reason"]
