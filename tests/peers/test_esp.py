"""tshark deciphers and verifies what two runs send each other across a veth pair."""

import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest

pytestmark = pytest.mark.peer

IK, CK = "00112233445566778899aabbccddeeff", "0f1e2d3c4b5a69788796a5b4c3d2e1f0"
INTEGRITY = {"HMAC-MD5-96 [RFC2403]": IK, "HMAC-SHA-1-96 [RFC2404]": IK + "00000000"}
CIPHERS = {"NULL": "", "AES-CBC [RFC3602]": CK, "TripleDES-CBC [RFC2451]": CK + CK[:16]}
FIELDS = "esp.spi esp.icv_good udp.srcport udp.dstport udp.checksum.status sip.CSeq.method"


def dissect(capture, version):
    options = ["esp.enable_encryption_decode:TRUE", "esp.enable_authentication_check:TRUE"]
    options.append("udp.check_checksum:TRUE")
    for index, (integrity, cipher) in enumerate(product(INTEGRITY, CIPHERS)):
        keys = cipher, CIPHERS[cipher] and f"0x{CIPHERS[cipher]}", integrity
        for spi in (1001 + 10 * index, 1003 + 10 * index):
            row = version, "*", "*", f"0x{spi:08x}", *keys, f"0x{INTEGRITY[integrity]}"
            options.append("uat:esp_sa:" + ",".join(f'"{each}"' for each in row))
    command = ["tshark", "-n", "-r", capture, "-Y", "esp && !icmp && !icmpv6", "-Tfields"]
    command += [f"-e{field}" for field in [*FIELDS.split(), "_ws.malformed"]]
    command += [f"-o{option}" for option in options]
    lines = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
    return {tuple(line.replace("True", "1").split()) for line in lines}


@pytest.mark.parametrize("version", ["IPv4", "IPv6"])
def test_tshark_verifies_every_algorithm(lab, far_lab, version):
    ue, pcscf = lab.address_wire(far_lab, version)
    capture = lab.folder / "wire.pcapng"
    sniffer = lab.start("dumpcap", "-q", "-i", "wire", "-w", capture)
    sniffer.wait_until(lambda: "File:" in sniffer.output)
    script = lab.files / "esp_ends.ttcn"
    settings = {"px_ue": ue, "px_pcscf": pcscf, "px_ik": f"'{IK}'O", "px_ck": f"'{CK}'O"}
    server = far_lab.ttcn(script, "-k", "tc_pcscf", **settings)
    server.wait_until(lambda: "ready" in server.output)
    lab.ttcn(script, "-k", "tc_ue", **settings).ends_with(0)
    server.ends_with(0)
    wanted = {
        (f"0x{spi + 10 * index:08x}", "1", *ports, "1", "MESSAGE")
        for index in range(6)
        for spi, ports in ((1003, ("5100", "5201")), (1001, ("5200", "5101")))
    }
    seen = set()

    def is_all_written():
        seen.update(dissect(capture, version))
        return len({row[0] for row in seen}) == len(wanted)

    sniffer.wait_until(is_all_written)
    assert seen == wanted


def test_without_the_right_to_a_raw_socket(lab):
    ttcn = Path(sys.executable).with_name("ttcn")
    settings = "px_ue=127.0.0.1", "px_pcscf=127.0.0.1", f"px_ik='{IK}'O", f"px_ck='{CK}'O"
    run = ttcn, "run", lab.files / "esp_ends.ttcn", "-k", "tc_ue", *(f"-p{s}" for s in settings)
    output = lab.start("setpriv", "--bounding-set=-net_raw", *run).ends_with(1)
    assert "needs the right to open a raw socket" in output
    assert "px_IMS_UseESP := false" in output
