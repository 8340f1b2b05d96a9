"""The UE suite against a phone that shares no code with pyttcn, in a namespace of its own."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.peer

SUITE = Path(__file__).parents[2] / "examples" / "ims_ue"
TTCN = str(Path(sys.executable).with_name("ttcn"))
K, OPC = "465b5ce8b199b49faa5f0a2ee238a6bc", "cd63cb71954a9f4e48a5994e37a02baf"
TSHARK_NAMES = {
    None: "NULL",
    "AES-CBC": "AES-CBC [RFC3602]",
    "AES-GCM": "AES-GCM with 16 octet ICV [RFC4106]",
    "HMAC-SHA1-96": "HMAC-SHA-1-96 [RFC2404]",
    "HMAC-MD5-96": "HMAC-MD5-96 [RFC2403]",
}


class Bench:
    def __init__(self, lab, far_lab, version, *habits):
        self.lab, self.far_lab, self.version = lab, far_lab, version
        self.pcscf, self.ue = lab.address_wire(far_lab, version)
        self.start_phone(*habits)

    def start_phone(self, *habits):
        program = sys.executable, "-B", self.lab.files / "volte" / "volte_phone.py"
        uicc = f"--uicc=-a MILENAGE -k {K} -o {OPC}"
        self.phone = self.far_lab.start(*program, self.ue, self.pcscf, uicc, *habits)
        self.phone.wait_until(lambda: "ready" in self.phone.output)

    def run(self, *options, before=(), **pixits):
        pcscf, ue = (f"[{each}]" if ":" in each else each for each in (self.pcscf, self.ue))
        pixits = {
            "px_IMS_PcscfAddress": f"{pcscf}:5060",
            "px_ut_address": f"{ue}:5555",
            "px_IMS_UseESP": "true",
            "px_UEwithISIM": "false",
            "pc_VideoFeatureTag": "false",
            "px_IMS_AuthK": f"'{K}'O",
            "px_IMS_AuthOPc": f"'{OPC}'O",
            "px_IMS_FinalWait": "0.1",
            "px_IMS_OptionalWait": "1.0",
            **pixits,
        }
        settings = [f"-p{name}={value}" for name, value in pixits.items()]
        command = *before, TTCN, "run", SUITE, "--sut=none", *options, *settings
        return self.lab.start(*command, PYTHONUNBUFFERED="1")

    def dissect(self, capture):
        """A row for each ESP packet."""
        options = ["esp.enable_encryption_decode:TRUE", "esp.enable_authentication_check:TRUE"]
        options += ["tcp.check_checksum:TRUE", "udp.check_checksum:TRUE"]
        for keys in (json.loads(line) for line in self.phone.output.splitlines() if "spis" in line):
            row = []
            for kind in ("crypt", "auth"):
                key = keys.get(f"{kind}_key")
                row += [TSHARK_NAMES[keys.get(f"{kind}_algo")], f"0x{key}" if key else ""]
            # Each test case has the same SPIs at the P-CSCF, so a capture holds only one.
            for spi in keys["spis"]:
                cells = self.version, "*", "*", f"0x{spi:08x}", *row
                options.append("uat:esp_sa:" + ",".join(f'"{each}"' for each in cells))
        fields = "esp.icv_good tcp.checksum.status udp.checksum.status _ws.malformed tcp.flags"
        fields = [*fields.split(), "sip.Method", "tcp.reassembled.length", "ip.src", "ipv6.src"]
        command = ["tshark", "-n", "-r", capture, "-Y", "esp && !icmp && !icmpv6", "-Tfields"]
        command += ["-dtcp.port==16000-16999,sip"]
        command += [f"-e{field}" for field in fields] + [f"-o{option}" for option in options]
        lines = subprocess.run(command, capture_output=True, text=True).stdout.replace("True", "1")
        return [dict(zip(fields, line.split("\t"), strict=True)) for line in lines.splitlines()]

    def devices_and_routes(self):
        def show(*words):
            return subprocess.check_output(["ip", "-n", self.lab.name, *words], text=True)

        return show("-o", "link").count("\n"), show("-4", "route", "show", "table", "all")


BOTH_CALLS = """import from IMS all;
import from preambles all;
testcase tc_calls() runs on IMS_PTC system IMS_System {
  f_preamble(IPCAN_SpeechCall);
  f_ims_begin_body();
  var IMS_Call mo := f_ims_mo_call();
  f_ims_user(m_at_hang_up);
  f_ims_await_bye(mo, 14);
  var IMS_Call mt := f_ims_mt_call();
  f_ims_bye(mt, 15);
  f_ims_postamble();
}"""


@pytest.mark.parametrize(
    ("version", "first", "algorithms", "pixits"),
    [
        ("IPv4", "UDP", "hmac-sha-1-96/aes-cbc", {}),
        ("IPv6", "TCP", "null/aes-gcm", {"px_IMS_CiphAlgo_Def": "aes_gcm"}),
    ],
)
def test_it_places_and_takes_a_call_and_tshark_verifies_every_packet(
    lab, far_lab, version, first, algorithms, pixits
):
    bench = Bench(lab, far_lab, version, f"--first={first}", f"--algorithms={algorithms}")
    capture, before = lab.folder / "wire.pcapng", bench.devices_and_routes()
    sniffer = lab.start("dumpcap", "-q", "-i", "wire", "-w", capture)
    sniffer.wait_until(lambda: "File:" in sniffer.output)
    (lab.folder / "both.ttcn").write_text(BOTH_CALLS)
    bench.run("both.ttcn", "-ktc_calls", **pixits).ends_with(0)
    assert bench.devices_and_routes() == before
    rows = []

    def has_ended():
        rows[:] = bench.dissect(capture)
        return any(int(row["tcp.flags"], 16) & 1 for row in rows)  # FIN

    sniffer.wait_until(has_ended)
    checks = "esp.icv_good", "tcp.checksum.status", "_ws.malformed"
    assert {tuple(row[name] for name in checks) for row in rows} == {("1", "1", "")}

    def sent_by(host, field):
        return [row[field] for row in rows if host in (row["ip.src"], row["ipv6.src"])]

    for host in (bench.ue, bench.pcscf):
        assert "0x0002" in sent_by(host, "tcp.flags"), "each side opens a connection"
        assert "INVITE" in sent_by(host, "sip.Method")
    assert "3000" in sent_by(bench.ue, "tcp.reassembled.length")


def test_three_test_cases_in_a_row_with_a_test_usim_and_gmac(lab, far_lab):
    habits = "--algorithms=aes-gmac/null", "--contact=plain"
    bench = Bench(lab, far_lab, "IPv4", *habits, f"--uicc=-a XOR -k {K}")
    pixits = {"px_IMS_AuthAlgorithm": "aka_xor", "px_IMS_IPSecAlgorithm": "aes_gmac"}
    run = bench.run("-kTC_8_1", "-kTC_12_12", "-kTC_12_13", **pixits)
    assert "3 passed" in run.ends_with(0)


def test_a_phone_that_takes_no_connection_gets_requests_on_its_own(lab, far_lab):
    Bench(lab, far_lab, "IPv6", "--contact=closed").run("-kTC_8_1").ends_with(0)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_no_device_and_no_route(lab, far_lab, number):
    bench = Bench(lab, far_lab, "IPv4")
    before = bench.devices_and_routes()
    run = bench.run("-kTC_8_1", px_IMS_FinalWait="100.0")
    run.wait_until(lambda: "pyttcn0" in bench.devices_and_routes()[1])
    run.process.send_signal(number)
    run.process.wait()
    assert bench.devices_and_routes() == before


def test_without_the_right_to_make_a_device_only_tcp_is_an_error(lab, far_lab):
    without = "setpriv", "--bounding-set=-net_admin"
    bench = Bench(lab, far_lab, "IPv4")
    output = bench.run("-kTC_8_1", before=without).ends_with(1)
    assert "ERROR" in output and "FAIL" not in output and "CAP_NET_ADMIN" in output
    bench.phone.stop()
    bench.start_phone("--transport=UDP")
    bench.run("-kTC_8_1", before=without).ends_with(0)


@pytest.mark.parametrize(("hook", "side"), [("input", "iifname"), ("output", "oifname")])
def test_this_machines_firewall_is_not_the_phones_fault(lab, far_lab, hook, side):
    chain = f'chain c {{ type filter hook {hook} priority 0; {side} "pyttcn*" drop; }}'
    lab.start("nft", f"table inet t {{ {chain}; }}").ends_with(0)
    output = Bench(lab, far_lab, "IPv4").run("-kTC_8_1").ends_with(1)
    assert "ERROR" in output and "FAIL" not in output and "firewall" in output
