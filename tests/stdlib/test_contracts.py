"""Every adapter and codec of the standard library keeps the contract that others are held to."""

from pathlib import Path

import pytest

from pyttcn.dsl.modules.libraries import entry_points
from pyttcn.interpreter.plugin import parse_address
from pyttcn.interpreter.plugins.adapter_harness import Bench
from pyttcn.interpreter.plugins.discovery import load
from pyttcn.interpreter.testing import AdapterContract, CodecContract
from pyttcn.stdlib.dhcp import v4, v6
from pyttcn.stdlib.dns import codec as dns
from pyttcn.stdlib.rtp import codec as rtp
from pyttcn.stdlib.rtp import rtcp
from pyttcn.stdlib.sdp import codec as sdp
from pyttcn.stdlib.sip.codec import messages as sip
from pyttcn.stdlib.sms import codec as sms
from pyttcn.stdlib.transport.endpoints import f_endpoint

pytestmark = pytest.mark.slow

EXAMPLES = Path(__file__).parents[2] / "examples"
HEX = bytes.fromhex
DNS_ANSWER = "0007 8180 0001 0001 0000 0000 016100 0001 0001 C00C 0001 0001 0000003C 0004 7F000001"
DNS = [("DNS_Types.DnsMessage", dns.decode(HEX(DNS_ANSWER)))]
DISCOVER = HEX("01010600 00000007") + bytes(228) + HEX("63825363 350101 37020178 FF")
DHCP4 = [("DHCPv4_Types.Dhcp4Message", v4.decode(DISCOVER))]
DHCP6 = [("DHCPv6_Types.Dhcp6Message", v6.decode(HEX("0B000007 00060004 00150016")))]
RTP = [
    ("RTP_Types.RtpPacket", rtp.decode(HEX("81000001 000000A0 00000007 00000009 FFFF"))),
    ("RTP_Types.RtcpCompound", rtcp.decode(HEX("80C90001 00000007 81CB0001 00000007"))),
]
SDP = "v=0\r\no=- 1 1 IN IP6 ::1\r\ns=-\r\nc=IN IP6 ::1\r\nt=0 0\r\nm=audio 4 RTP/AVP 0\r\n"
COMMAND = ("UpperTester.UtCommand", {"at": {"name": "+CHLD", "arguments": [{"number": 2}]}})


def sip_request(peer, transport="UDP"):
    lines = [
        f"MESSAGE sip:bob@{peer};transport={transport.lower()} SIP/2.0",
        f"Via: SIP/2.0/{transport} {peer};branch=z9hG4bK1;rport",
        *("From: <sip:alice@127.0.0.1>;tag=1", "To: <sip:bob@127.0.0.1>", "Call-ID: 1"),
        *("CSeq: 1 MESSAGE", "Content-Type: text/plain", "Content-Length: 2", "", "hi"),
    ]
    return "SIP_Types.Request", sip.decode("\r\n".join(lines).encode())[0]


class Client(AdapterContract):
    def settings(self, peer):
        return {"remote": peer}

    def messages(self, peer):
        return self.sent


class TestUdp(Client):
    adapter, module, sent = load("adapters", "udp"), "UDP", (("octetstring", b"ping"),)


class TestTcpClient(TestUdp):
    adapter, module = load("adapters", "tcp"), "TCP"


class TestTcpServer(TestTcpClient):
    greetings = (b"hello\n",)

    def settings(self, peer):
        return {}

    def arguments(self, peer):
        return "", "", "LINES_E"


class TestDns(Client):
    adapter, module, sent = load("adapters", "dns"), "DNS", DNS


class TestDhcp4(Client):
    adapter, module, sent = load("adapters", "dhcp4"), "DHCPv4", DHCP4


class TestDhcp6(Client):
    adapter, module, sent = load("adapters", "dhcp6"), "DHCPv6", DHCP6


class TestRtp(Client):
    adapter, module = load("adapters", "rtp"), "RTP"

    def messages(self, peer):
        flow = dict.fromkeys(["mediaTo", "reportsTo"], f_endpoint(peer))
        return [RTP[0], ("RTP_Media.RtpFlow", flow | {"payloadType": 0, "clockRate": 8000})]


class TestSipOverUdp(AdapterContract):
    adapter, module, transport = load("adapters", "sip"), "SIP", "UDP"
    lingers = 64.0

    def settings(self, peer):
        return {"local": "127.0.0.1:0", "transport": self.transport}

    def messages(self, peer):
        return [sip_request(peer, self.transport)]


class TestSipOverTcp(TestSipOverUdp):
    transport = "TCP"


class TestHttpClient(AdapterContract):
    adapter, module = load("adapters", "http"), "HTTP"

    def messages(self, peer):
        return [("HTTP.HttpRequest", {"method": "GET", "target": f"http://{peer}/", "headers": []})]

    def answer(self, data):
        return b"HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nhi"


class TestHttpServer(TestHttpClient):
    def messages(self, peer):
        listen = ("HTTP.HttpListen", {"local": "127.0.0.1:0", "secure": False})
        return [listen, *super().messages(peer)]


class TestXcap(AdapterContract):
    adapter, module = load("adapters", "xcap"), "XCAP"

    def messages(self, peer):
        return [("XCAP.XCAP_REQ", {"method": "GET", "xcapExpression": "/a/users/b/index"})]


class TestProtection(AdapterContract):
    adapter, module = load("adapters", "ims"), "IMS_Protection"

    def messages(self, peer):
        return ()


class TestUpperTester(AdapterContract):
    adapter, module = load("adapters", "ut_stand_in"), "UpperTester"

    def settings(self, peer):
        return {"address": peer}

    def messages(self, peer):
        return [COMMAND, COMMAND]

    def answer(self, data):
        return b"\r\nOK\r\n"


class TestModem(TestUpperTester):
    adapter = load("adapters", "ut_modem")


class TestDevice(AdapterContract):
    adapter, module = load("adapters", "ut_device"), "UpperTester"
    greetings = (b'AT+CDU=1,"sip:a"\r',)

    def arguments(self, peer):
        # It takes no port 0. The peer's port is surely free at another loopback address.
        return [peer.replace("127.0.0.1", "127.0.0.2")]

    def messages(self, peer):
        return [("UpperTester.UtResult", {"ok": True, "reason": "", "lines": []})]


class TestOperator(AdapterContract):
    adapter, module, can_simulate = load("adapters", "ut_operator"), "UpperTester", False

    def messages(self, peer):
        return [COMMAND]


class TestLinphonec(TestOperator):
    """With no program: tests/peers has the real one."""

    adapter = load("adapters", "ut_linphonec")

    def settings(self, peer):
        return {"config": str(EXAMPLES / "ims_ue" / "linphonerc")}

    def messages(self, peer):
        return [("UpperTester.UtCommand", {"mmi": {"name": "SWITCH_OFF", "parameters": []}})]


class TestBaresip(TestLinphonec):
    adapter = load("adapters", "ut_baresip")

    def settings(self, peer):
        return {"config": str(EXAMPLES / "ims_ue" / "baresip")}


class TitanPort(AdapterContract):
    """These go by the types that the user's port takes in."""

    include = (Path(__file__).with_name("titan") / "ports",)

    @pytest.fixture(autouse=True)
    def _incoming(self, monkeypatch):
        types = [self._type(f"{self.module}.{each}") for each in self.incoming]
        monkeypatch.setattr(Bench, "incoming", types)


class TestTitanUdp(TitanPort):
    adapter, module, incoming = load("adapters", "UDPasp_PT"), "Sockets", ("ASP_UDP",)

    def settings(self, peer):
        return {"localIPAddr": "127.0.0.1", "localPort": "0"}

    def messages(self, peer):
        host, port = parse_address(peer)
        return [("Sockets.ASP_UDP", {"data": b"ping", "addressf": host, "portf": port})]


class TestTitanIpl4(TitanPort):
    """Its functions open the sockets, and tests/stdlib/titan calls those."""

    adapter, module = load("adapters", "IPL4asp_PT"), "Sockets"
    incoming = "ASP_RecvFrom", "ASP_Event"

    def messages(self, peer):
        return []


class TestTitanSip(TitanPort):
    adapter, module = load("adapters", "SIPmsg_PT"), "SIPmsg_Types"
    incoming = "PDU_SIP_Request", "PDU_SIP_Response", "PDU_SIP_Raw"

    def settings(self, peer):
        host, port = parse_address(peer)
        ends = {"default_dest_address": host, "default_dest_port": str(port), "local_sip_port": "0"}
        return {**ends, "default_local_address": host, "error_mode": "ignore"}

    def messages(self, peer):
        return [("SIPmsg_Types.PDU_SIP_Raw", "OPTIONS sip:bob@127.0.0.1 SIP/2.0\r\n\r\n")]


class Whole(CodecContract):
    is_self_delimiting = False

    def samples(self):
        return self.values


class TestDnsCodec(Whole):
    codec, module, values = load("codecs", "DNSCodec"), "DNS", DNS


class TestDhcp4Codec(Whole):
    codec, module, values = load("codecs", "DHCPv4Codec"), "DHCPv4", DHCP4


class TestDhcp6Codec(Whole):
    codec, module, values = load("codecs", "DHCPv6Codec"), "DHCPv6", DHCP6


class TestRtpCodec(Whole):
    codec, module, values = load("codecs", "RTPCodec"), "RTP", RTP


class TestSdpCodec(Whole):
    codec, module = load("codecs", "SDPCodec"), "SDP_Types"
    values = (("SDP_Types.SDP_Message", sdp.decode(SDP)),)


class TestSmsCodec(Whole):
    codec, module = load("codecs", "SMSCodec"), "SMS_Types"
    submit = "0007 00 03912143 17 11 00 0B916407281553F8 00 00 AA 0AE8329BFD4697D9EC37"
    values = (("SMS_Types.RpMessage", sms.decode(HEX(submit))),)


class TestXmlCodec(Whole):
    codec, module, include = load("codecs", "XML"), "MCID_Body", (EXAMPLES / "mcid",)
    values = (("MCID_Body.Mcid", {"request": {"mcidRequestIndicator": 1}}),)


class TestJsonCodec(Whole):
    codec, module = load("codecs", "JSON"), "JSON"
    values = (("JSON.IntArray", [1, 10**30]), ("JSON.String", 'a "b"'))
    is_self_delimiting = True


class TestSipCodec(Whole):
    codec, module, values = load("codecs", "SIPCodec"), "SIP", (sip_request("127.0.0.1"),)
    is_self_delimiting = True


def test_none_is_left_out():
    contracts = [each for each in globals().values() if isinstance(each, type)]
    for group in ("adapters", "codecs"):
        ours = [e for e, target in entry_points(group).items() if target.startswith("pyttcn.")]
        # It needs a call of a scenario to be mapped, so tests/stdlib/sipp tests it.
        ours = [each for each in ours if each != "sipp"]
        tested = {getattr(each, group[:-1], None) for each in contracts}
        assert ours and [each for each in ours if load(group, each) not in tested] == []
