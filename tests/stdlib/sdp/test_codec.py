import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyttcn.interpreter.plugin import PluginError
from pyttcn.interpreter.plugins.validation import malformation
from pyttcn.stdlib.sdp.codec import decode, encode
from pyttcn.stdlib.sdp.functions import f_sdp_fault
from support.library_types import LibraryTypes

SHORT = "v=0\r\no=- 1 2 IN IP4 h\r\ns=-\r\nt=0 0\r\n"
FULL = """v=0
o=zoë 18446744073709551616 2 IN IP6 2001:db8::1
s=Every line
i=About it
u=http://a.example/
e=zoe@a.example (Zoë)
p=+1 555 0100
c=IN IP4 233.252.0.1/127/2
b=AS:41
t=3034423619 0
r=7d 1h 0 25h
t=0 0
z=2882844526 -1h 2898848070 0
k=prompt
a=type:test
m=audio 49170/2 RTP/AVP 97 0
i=Speech
c=IN IP6 ff15::101/3
b=RS:0
k=clear:a:b
a=rtpmap:97 AMR-WB/16000/1
a=fmtp:97 mode-set=0,1; max-red=0
a=curr:qos local none
a=des:qos mandatory local sendrecv
a=conf:qos remote recv
a=ptime:20
a=sendonly
a=rtcp-mux
a=rtpmap:broken
m=image 0 udptl t38
""".replace("\n", "\r\n")


def test_every_kind_of_line_decodes_and_encodes_back():
    sdp = decode(FULL)
    assert sdp["connection"]["conn_addr"] == {"addr": "233.252.0.1", "ttl": 127, "num_of_addr": 2}
    assert sdp["emails"] == [{"addr_or_phone": "zoe@a.example", "disp_name": "Zoë"}]
    assert sdp["timezone_adjustments"][0]["offset"] == {"time": -1, "unit": "h"}
    audio = sdp["media_list"][0]
    assert audio["connections"][0]["conn_addr"] == {"addr": "ff15::101", "num_of_addr": 3}
    assert [next(iter(each)) for each in audio["attributes"]] == [
        *("rtpmap", "fmtp", "curr", "des", "conf", "ptime", "sendonly", "unknown", "unknown")
    ]
    assert audio["attributes"][0]["rtpmap"]["clockrate"] == 16000
    assert malformation(sdp, LibraryTypes("SDP_Types")["SDP_Message"]) is None
    assert encode(sdp) == FULL


def test_line_feeds_and_a_late_line_are_taken():
    sdp = decode(SHORT.replace("\r", "") + "c=IN  IP4 h \n\n")
    assert encode(sdp) == SHORT.replace("t=", "c=IN IP4 h\r\nt=")


def test_an_ipv6_address_has_no_brackets():
    sdp = decode(SHORT)
    connection = {"net_type": "IN", "addr_type": "IP6", "conn_addr": {"addr": "[::1]"}}
    text = encode({**sdp, "origin": {**sdp["origin"], "addr": "[::1]"}, "connection": connection})
    assert "[" not in text
    assert "c=IN IP6 ::1\r\n" in text
    assert "no brackets" in f_sdp_fault(SHORT + "c=IN IP6 [::1]\r\n")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("", "SDP line 1: expected v="),
        (SHORT[:-7], "SDP has no t= line"),
        (SHORT + "s=again", "SDP line 5: a second s="),
        (SHORT + "x=1", "SDP line 5: expected one of SDP's letters and '='"),
        (SHORT + "m=audio 9 RTP/AVP", "SDP line 5: m= needs media, a port, a protocol and formats"),
        (SHORT + "m=audio 9 RTP/AVP 0\nt=0 0", "SDP line 6: t= is out of place"),
    ],
)
def test_a_fault_names_its_line(text, fault):
    assert f_sdp_fault(text) == fault


def test_a_line_break_in_a_value_cannot_add_a_line():
    with pytest.raises(PluginError, match="s= holds a line break"):
        encode({**decode(SHORT), "session_name": "x\r\na=inactive"})


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.integers(0, len(FULL)), st.integers(0, 5), st.text(" /:=\r\n-0é", max_size=3))
def test_damaged_text_is_refused_or_survives_encoding(position, removed, inserted):
    text = FULL[:position] + inserted + FULL[position + removed :]
    if not f_sdp_fault(text):
        assert decode(encode(decode(text))) == decode(text)
