import hashlib

import pytest

from pyttcn.stdlib.sip.authentication import digest, server
from pyttcn.stdlib.sip.codec.messages import decode
from pyttcn.stdlib.sip.recent import Recent
from support.sip_bench import request

# RFC 7616 clause 3.9.1.
EXAMPLE = {
    "realm": "http-auth@example.org",
    "uri": "/dir/index.html",
    "nonce": "7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v",
    "nc": "00000001",
    "cnonce": "f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ",
    "qop": "auth",
}


@pytest.mark.parametrize(
    ("algorithm", "expected"),
    [
        ("MD5", "8ca523f5e9506fed4657c9700eebdbec"),
        ("SHA-256", "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"),
    ],
)
def test_the_rfc_examples(algorithm, expected):
    fields = {**EXAMPLE, "algorithm": algorithm}
    assert digest.response(fields, "Mufasa", b"Circle of Life", "GET", b"") == expected


@pytest.mark.parametrize("qop", [None, "auth", "auth-int"])
@pytest.mark.parametrize("session", ["", "-sess"])
@pytest.mark.parametrize(
    ("algorithm", "name"), [("MD5", "md5"), ("SHA-256", "sha256"), ("SHA-512-256", "sha512_256")]
)
def test_every_variant_follows_the_formula(algorithm, name, session, qop):
    def h(text):
        return hashlib.new(name, text.encode()).hexdigest()

    a1 = h(f"{h('u:r:p')}:n:c") if session else h("u:r:p")
    a2 = h(f"INFO:sip:x:{h('body')}") if qop == "auth-int" else h("INFO:sip:x")
    expected = h(f"{a1}:n:00000002:c:{qop}:{a2}") if qop else h(f"{a1}:n:{a2}")
    fields = {"realm": "r", "nonce": "n", "uri": "sip:x", "cnonce": "c", "nc": "00000002"}
    fields |= {"algorithm": algorithm + session} | ({"qop": qop} if qop else {})
    assert digest.response(fields, "u", b"p", "INFO", b"body") == expected


@pytest.mark.parametrize("position", range(8))
def test_res_may_hold_a_zero_byte_anywhere(position):
    res = bytes(0 if index == position else 0x80 + index for index in range(8))
    a1, a2 = hashlib.md5(b"u:r:" + res).hexdigest(), hashlib.md5(b"REGISTER:sip:x").hexdigest()
    fields = {"realm": "r", "nonce": "n", "uri": "sip:x", "algorithm": "AKAv1-MD5"}
    expected = hashlib.md5(f"{a1}:n:{a2}".encode()).hexdigest()
    assert digest.response(fields, "u", res, "REGISTER", b"") == expected


def test_qop_is_quoted_in_a_challenge_and_bare_in_credentials():
    fields = {"qop": "auth", "realm": 'a "b"'}
    challenge = digest.write_challenge(fields)["digestCln"]
    credentials = digest.write_credentials(fields)["digestResponse"]
    assert (challenge[0]["paramValue"], credentials[0]["paramValue"]) == ('"auth"', "auth")
    assert digest.read_fields(challenge) == digest.read_fields(credentials) == fields


CHALLENGE = {"realm": "r", "nonce": "n", "qop": "auth", "opaque": "o"}


def signed(password=b"p", **changes):
    fields = {**CHALLENGE, "username": "u", "uri": "sip:x", "nc": "00000001", "cnonce": "c"}
    fields = {name: text for name, text in (fields | changes).items() if text}
    fields["response"] = digest.response(fields, fields["username"], password, "REGISTER", b"")
    text = ", ".join(f'{name}="{value}"' for name, value in fields.items())
    return decode(request("REGISTER", f"Authorization: Digest {text}")).value


@pytest.mark.parametrize(
    ("message", "fault"),
    [
        (signed(b"wrong"), "the response is not the one that the password gives"),
        (signed(realm="other"), "there are no credentials for the realm r in Authorization"),
        (signed(username="v"), "the username is v, not u"),
        (signed(nonce="old"), "the nonce is not the challenge's"),
        (signed(opaque=""), "the opaque is not the challenge's"),
        (signed(qop=""), "the credentials have no qop"),
        (signed(qop="auth-int"), "the qop auth-int was not offered"),
        (signed(algorithm="SHA-256"), "the algorithm is SHA-256, not MD5"),
        (signed(nc="0000zz01"), "the nonce count 0000zz01 is not 8 hexadecimal digits"),
    ],
)
def test_the_server_names_what_is_wrong(message, fault):
    assert server.fault(message, "authorization", CHALLENGE, "u", b"p", Recent(4)) == fault


def test_a_nonce_count_passes_once():
    counts = Recent(4)
    faults = [
        server.fault(signed(nc=count), "authorization", CHALLENGE, "u", b"p", counts)
        for count in ("00000001", "00000001", "00000002")
    ]
    assert faults == ["", "the nonce count 00000001 is not above the last one, 00000001", ""]
