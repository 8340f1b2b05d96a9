from pathlib import Path

import pytest

from support.stated_verdicts import check_script

EXAMPLES = Path(__file__).parents[2] / "examples" / "protocols"
OPTIONS = {
    "media": ["-p", "px_rtcp_interval=0.3", "-p", "px_rtp_wait=120.0"],
    "name_server": ["-p", "px_dns_wait=120.0"],
    "own_protocol": [],
    "pcscf_discovery": [],
    "short_messages": [],
    "supplementary_services": ["-p", "px_http_wait=120.0"],
}


@pytest.mark.parametrize("network", [["--simulate"], []], ids=["simulated", "sockets"])
@pytest.mark.parametrize("name", OPTIONS)
def test_an_example_passes(ttcn, name, network):
    check_script(ttcn, EXAMPLES / f"{name}.ttcn", *network, *OPTIONS[name])
