"""Real programs agree with our SMS, RTP, DNS and DHCP: tshark, dig and ISC's dhclient."""

import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.peer
EXAMPLES = Path(__file__).parents[2] / "examples" / "protocols"
TTCN = Path(sys.executable).with_name("ttcn")
# Wireshark shows SIP's headers as a string that runs on into the body, and warns of a zero there.
FAULTY = (
    "_ws.malformed || data || (_ws.expert.severity >= warning"
    ' && !(sip && all _ws.expert.message == "Trailing stray characters"))'
)


def dissect(ttcn, script, options, decode_as, fields):
    """For each field, its values in the whole capture. No packet may be faulty or unknown."""
    run = ttcn("run", script, "--simulate", "--pcap", "run.pcap", *options)
    assert run.status == 0, run.stdout + run.stderr

    def tshark(*arguments):
        command = ["tshark", "-n", "-r", ttcn.folder / "run.pcap", *arguments]
        command += [f"-dudp.port=={each}" for each in decode_as]
        return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout

    assert tshark("-V", "-Y", FAULTY) == ""
    table = tshark("-T", "fields", *(f"-e{each}" for each in fields))
    columns = zip(*(line.split("\t") for line in table.splitlines()), strict=True)
    return [[value for value in column if value] for column in columns]


def test_tshark_reads_sms(ttcn):
    script = Path(__file__).with_name("files") / "every_sms.ttcn"
    fields = "gsm_a.rp.msg_type gsm_sms.tp-mti gsm_sms.sms_text gsm_sms.tp-oa gsm_sms.tp-srr"
    relay, transfer, texts, senders, reports = dissect(ttcn, script, [], [], fields.split())
    assert [int(each, 0) for each in relay] == [0, 3, 1, 2, 1, 4, 6, 0]
    assert transfer == list("1100202")
    assert texts == ["5 € [ok] Ñ_@", "Привет"]
    assert senders == ["Bank"]
    assert reports[0] in ("1", "True")


def test_tshark_reads_rtp_and_rtcp(ttcn):
    ttcn.write({"all.cfg": '[TESTPORT_PARAMETERS]\n*.rtp.trace := "all"'})
    options = ["-c", "all.cfg", "-p", "px_rtcp_interval=0.1"]
    ports = [f"{49152 + n},{'rtcp' if n % 2 else 'rtp'}" for n in range(4)]
    fields = ["rtp.p_type", "rtcp.pt", "rtcp.length_check", "rtcp.sdes.text"]
    media, reports, lengths, names = dissect(ttcn, EXAMPLES / "media.ttcn", options, ports, fields)
    assert set(media) == {"0"} and len(media) > 20
    assert set(reports) == {"200,202", "201,202"}
    assert set(lengths) <= {"1", "True"} and len(lengths) == len(reports)
    assert len(set(names)) == 2


def test_tshark_reads_dns(ttcn):
    fields = ["dns.naptr.service", "dns.srv.target", "dns.a", "dns.aaaa"]
    options = ["-p", "px_dns_server=127.0.0.1:53"]
    found = dissect(ttcn, EXAMPLES / "name_server.ttcn", options, [], fields)
    assert found == [["SIP+D2U"], ["pcscf.ims.test"], ["192.0.2.10"], ["2001:db8::10"]]


@pytest.mark.parametrize(
    ("testcase", "protocol", "fields", "expected"),
    [
        (
            "tc_dhcp4",
            "dhcp",
            ["dhcp.option.dhcp", "dhcp.option.sip_server.address"],
            [list("1235"), ["192.0.2.10,192.0.2.11"] * 2],
        ),
        (
            "tc_dhcp6",
            "dhcpv6",
            ["dhcpv6.msgtype", "dhcpv6.sip_server_a"],
            [list("1237"), ["2001:db8::10"] * 2],
        ),
    ],
)
def test_tshark_reads_dhcp(ttcn, testcase, protocol, fields, expected):
    script = EXAMPLES / "pcscf_discovery.ttcn"
    assert dissect(ttcn, script, ["-k", testcase], [f"49152,{protocol}"], fields) == expected


def test_dig_queries_our_server(lab):
    script, address = EXAMPLES / "name_server.ttcn", "-ppx_dns_server=127.0.0.1:53"
    lab.start(TTCN, "serve", script, "name_server.f_serve", address).wait_for_port(53)

    def dig(*words):
        return lab.start("dig", "-r", "@127.0.0.1", "+time=30", *words).ends_with(0)

    assert dig("+short", "ims.test", "NAPTR") == '10 50 "s" "SIP+D2U" "" _sip._udp.ims.test.\n'
    assert dig("+short", "_sip._udp.ims.test", "SRV") == "0 5 5060 pcscf.ims.test.\n"
    assert dig("+short", "PCSCF.ims.test", "A") == "192.0.2.10\n"
    assert dig("+short", "+noedns", "pcscf.ims.test", "AAAA") == "2001:db8::10\n"
    assert "status: NXDOMAIN" in dig("nobody.ims.test", "A")


def lease(lab, version, port, configuration):
    """What dhclient tells its hook. All its files are the test's, and the hook only prints."""
    commands = [
        "link add server type veth peer name phone",
        "address add 192.0.2.1/24 dev server",
    ]
    for number, name in enumerate(("server", "phone"), 1):
        commands += [
            f"link set {name} addrgenmode none",
            f"address add fe80::{number}/64 dev {name} nodad",
            f"link set {name} up",
        ]
    for command in commands:
        subprocess.run(["ip", "-n", lab.name, *command.split()], check=True)
    hook, settings, leases = (lab.folder / name for name in ("hook", "dhclient.conf", "leases"))
    hook.write_text('#!/bin/sh\ncase $reason in BOUND*) env; echo "hook done";; esac\n')
    hook.chmod(0o755)
    settings.write_text(configuration)
    leases.touch()
    server = lab.ttcn(
        EXAMPLES / "pcscf_discovery.ttcn",
        *("-k", f"tc_dhcp{version}"),
        **{"px_interface": "server", f"px_dhcp{version}_wait": "100.0"},
    )
    server.wait_for_port(port)
    files = ["-sf", hook, "-cf", settings, "-lf", leases, "--no-pid"]
    client = lab.start("dhclient", f"-{version}", "-d", "-1", *files, "phone")
    client.wait_until(lambda: "hook done" in client.output)
    server.ends_with(0)
    return client.output.splitlines()


def test_dhclient_gets_a_lease_and_the_pcscf(lab):
    option = "option pcscf code 120 = { unsigned integer 8, array of ip-address };"
    told = lease(lab, 4, 67, f"{option}\nrequest subnet-mask, pcscf;\n")
    assert "new_ip_address=192.0.2.50" in told
    assert "new_pcscf=1 192.0.2.10 192.0.2.11" in told


def test_dhclient_gets_a_lease_and_the_pcscf_over_ipv6(lab):
    told = lease(lab, 6, 547, "request dhcp6.sip-servers-names, dhcp6.sip-servers-addresses;\n")
    assert "new_ip6_address=2001:db8::50" in told
    assert "new_dhcp6_sip_servers_names=pcscf.ims.test." in told
    assert "new_dhcp6_sip_servers_addresses=2001:db8::10" in told
