import pytest

from pyttcn.stdlib.isc.media import media_difference, stream_difference
from pyttcn.stdlib.sdp.codec import decode

GIVEN = """v=0
o=- 1 1 IN IP6 2001:db8::1
s=-
c=IN IP6 2001:db8::1
t=0 0
m=audio 4000 RTP/AVP 98 8
b=AS:29
a=rtpmap:98 AMR/8000/1
a=fmtp:98 mode-set=0,2; max-red=220
a=rtpmap:8 PCMA/8000
a=ptime:20
a=curr:qos local none
a=des:qos mandatory local sendrecv
a=sendonly
m=video 4002 RTP/AVP 102
b=AS:315
a=rtpmap:102 H264/90000
a=fmtp:102 profile-level-id=42e00c;sprop-parameter-sets=Z0LgDA==
a=sendrecv
m=text 0 RTP/AVP 99
"""


def changed(*pairs):
    text = GIVEN
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return decode(text.replace("\n", "\r\n"))


@pytest.mark.parametrize(
    "pairs",
    [
        ("o=- 1 1 IN IP6 2001:db8::1", "o=as 7 9 IN IP4 192.0.2.1", "s=-", "s=A call"),
        ("AMR/", "amr/", "H264", "h264"),
        ("8000/1", "8000"),
        ("a=rtpmap:8 PCMA/8000\n", ""),
        ("mode-set=0,2; max-red=220", "MAX-RED=220;mode-set=0,2;"),
        ("42e00c", "42E00C"),
        ("a=sendrecv\n", ""),
        ("a=sendonly\n", "", "t=0 0\n", "t=0 0\na=sendonly\n"),
        ("a=ptime:20\n", "", "a=rtpmap:98", "a=ptime:20\na=rtpmap:98"),
        ("c=IN IP6 2001:db8::1\n", "", "b=AS", "c=IN IP6 2001:DB8:0::1\nb=AS"),
        ("b=AS:315\n", "", "t=0 0", "b=AS:315\nt=0 0"),
        ("t=0 0", "b=AS:344\nt=0 0"),
        ("local sendrecv", "local send\na=des:qos mandatory local recv"),
        ("a=ptime", "b=X-YZ:1\na=x-new:1\na=ptime"),
        ("0 RTP/AVP 99", "0 RTP/AVP 0\na=inactive"),
    ],
)
def test_another_spelling_is_no_difference(pairs):
    assert media_difference(changed(*pairs), changed()) == ""


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("m=text 0 RTP/AVP 99\n", "", "streams in the SDP is 2, not 3"),
        ("m=text", "m=image 0 udptl t38\nm=text", "streams in the SDP is 4, not 3"),
        ("m=video", "m=audio", "stream 2 of the SDP has the media type audio, not video"),
        ("4000", "4004", "the port 4004, not 4000"),
        ("4000", "4000/2", "the port 4000/2"),
        ("4002", "0", "the port 0, not 4002"),
        ("text 0", "text 4004", "the port 4004, not 0"),
        ("c=IN IP6 2001:db8::1", "c=IN IP6 2001:db8::2", "the address IN IP6 2001:db8::2"),
        ("b=AS:315", "c=IN IP4 0.0.0.0\nb=AS:315", "stream 2 of the SDP has the address"),
        ("4000 RTP/AVP", "4000 RTP/SAVP", "the transport RTP/SAVP"),
        ("98 8", "8 98", "the formats 8 98, not 98 8"),
        ("98 8", "98", "the formats 98, not"),
        ("AMR/", "AMR-WB/", "the rtpmap amr-wb/8000, not amr/8000"),
        ("AMR/8000", "AMR/16000", "the rtpmap amr/16000"),
        ("8000/1", "8000/2", "the rtpmap amr/8000/2"),
        ("PCMA", "PCMU", "for format 8 the rtpmap pcmu/8000"),
        ("a=rtpmap:98 AMR/8000/1\n", "", "the rtpmap none"),
        ("a=ptime", "a=rtpmap:98 EVS/16000\na=ptime", "the rtpmap amr/8000, evs/16000"),
        ("; max-red=220", "", "the fmtp mode-set=0,2, not"),
        ("Z0LgDA", "z0lgda", "for format 102 the fmtp"),
        ("a=ptime", "a=fmtp:8 x=1\na=ptime", "the fmtp x=1, not none"),
        ("a=sendonly\n", "", "the direction sendrecv, not sendonly"),
        ("a=sendrecv", "a=sendrecv\na=inactive", "the direction inactive, sendrecv"),
        ("b=AS:29\n", "", "the bandwidth none, not AS:29"),
        ("t=0 0", "b=RS:0\nt=0 0", "the bandwidth AS:29, RS:0"),
        ("t=0 0", "b=AS:1\nt=0 0", "the bandwidth AS:1, AS:29"),
        ("b=AS:29", "b=AS:64\nb=AS:29", "the bandwidth AS:29, AS:64"),
        ("mandatory", "optional", "the preconditions"),
        ("a=curr:qos local none\n", "", "the preconditions"),
        ("ptime:20", "ptime:40", "lacks a=ptime:20"),
    ],
)
def test_a_difference_is_named(old, new, words):
    assert words in media_difference(changed(old, new), changed())


def test_one_stream_is_compared_alone():
    got = changed("4000", "4004", "m=text 0 RTP/AVP 99\n", "")
    assert stream_difference(got, changed(), 1) == ""
    assert stream_difference(got, changed(), 2) == "stream 3 of the SDP is missing"
    assert stream_difference(changed(), got, 2) == "stream 3 of the SDP was not given"
