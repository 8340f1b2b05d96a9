"""SIPmsg_PT on real sockets: against itself, and by the commands of the guide to ETSI's suite."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.peer

GUIDE = Path(__file__).parents[2] / "docs/how-to/etsi-sip.md"
SCRIPTS = Path(__file__).parents[1] / "stdlib/titan"
GETS_READY = ("git clone ", "apt-get ", "unshare ")


def test_udp_and_tcp(lab):
    options = ("-I", SCRIPTS / "ports", "-c", SCRIPTS / "ports.cfg", "-ktc_udp", "-ktc_tcp_*")
    assert "2 passed" in lab.ttcn(SCRIPTS / "sip_port.ttcn", *options).ends_with(0)


def test_the_guide_to_etsis_suite(lab):
    shutil.copytree(GUIDE.with_suffix(""), lab.folder, dirs_exist_ok=True)
    for folder in ("titan.misc/SIP_ETSI", "SIPmsg/src", "TCC/src"):
        (lab.folder / folder).mkdir(parents=True)
    shutil.copy(lab.files / "SIP_MainModule.ttcn", lab.folder / "titan.misc/SIP_ETSI")
    shutil.copy(SCRIPTS / "ports/SIPmsg_Types.ttcn", lab.folder / "SIPmsg/src")
    lines = "".join(re.findall(r"```sh\n(.*?)```", GUIDE.read_text(), re.DOTALL)).splitlines()
    script = "\n".join(each for each in lines if not each.startswith(GETS_READY))
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    # In a namespace of processes too, so that no peer outlives a command that fails.
    shell = lab.start("unshare", "--pid", "--fork", "bash", "-ec", script, PATH=path)
    passed = re.findall(r"PASS +SIP_MainModule\.SIP_.._(..)", shell.ends_with(0))
    assert passed == ["RR", "PR", "OE", "TE", "RT"]
    assert "SIP_CC_PR_V_001" in (lab.folder / "server.html").read_text()
    assert "SIP_CC_TE_V_001" in (lab.folder / "phone.html").read_text()
