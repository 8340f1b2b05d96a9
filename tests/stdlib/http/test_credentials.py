import hmac

from pyttcn.stdlib.http import credentials
from pyttcn.stdlib.http.gba import f_gba_naf_key


def test_the_example_of_rfc_2617_among_other_challenges():
    line = (
        'Basic realm="a, Digest", Digest realm=x, nonce=y, algorithm=unknown, '
        'digest realm="testrealm@host.com", qop="auth,auth-int", '
        'nonce="dcd98b7102dd2f0e8b11d0f600bfb0c093"'
    )
    response = {"status": 401, "headers": [{"name": "WWW-Authenticate", "text": line}]}
    request = {"method": "GET", "target": "http://host.test/dir/index.html"}
    challenge = credentials.challenge_in(response)
    fields = credentials.answer(request, challenge, "Mufasa", b"Circle Of Life", "0a4f113b")
    assert fields["response"] == "6629fae49393a05397450978507c4ef1"


def test_the_naf_key_is_derived_from_the_string_of_annex_b():
    session = {"ks": bytes(range(32)), "rand": b"R" * 16, "impi": "a@b"}
    string = b"\1gba-me\0\6" + b"R" * 16 + b"\0\x10a@b\0\3naf\1\0\0\0\2\0\x08"
    wanted = hmac.digest(session["ks"], string, "sha256")
    assert f_gba_naf_key(session, "naf", b"\1\0\0\0\2") == wanted
