"""Real Titan passes the script of each row in the table of differences."""

import os
import re
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.peer

LANGUAGE = Path(__file__).parents[1] / "language"
SCRIPTS = sorted(LANGUAGE.glob("titan/*.ttcn"))
CONSTANT = "namespace external__constant { const INTEGER one(1), &c__outside = one; }\n"
PROVIDER = """
namespace unsupported__until__reached {
struct Bytes_PROVIDER : PORT {
  Bytes_PROVIDER(const char *name) : PORT(name) {}
  void outgoing_send(const OCTETSTRING &) {}
};
}
"""
MAIN_CONTROLLER = "[MAIN_CONTROLLER]\nLocalAddress := 127.0.0.1\n[LOGGING]\nFileMask := ERROR\n"


def test_titan_passes_every_script(tmp_path):
    def call(*command):
        environment = os.environ | {"TTCN3_DIR": "/usr"}
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=900
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    call("ttcn3_compiler", "-q", "-w", "-L", "-k", LANGUAGE / "library/Frame.ttcn", *SCRIPTS)
    # As one unit, since the compiler's time goes into Titan's headers.
    units = "".join(f'#include "{each.name}"\n' for each in sorted(tmp_path.glob("*.cc")))
    (tmp_path / "all.cpp").write_text(units + CONSTANT)
    (tmp_path / "Bytes.hh").write_text(PROVIDER)
    libraries = ("-L/usr/lib/titan", "-lttcn3-parallel", "-lcrypto", "-lxml2")
    call("g++", "-w", "-DLINUX", "-I/usr/include/titan", "all.cpp", "-o", "all", *libraries)
    texts = {each.stem: each.read_text("utf-8") for each in SCRIPTS}
    entries = [f"{name}.{'control' if 'control {' in it else '*'}" for name, it in texts.items()]
    (tmp_path / "all.cfg").write_text("\n".join([MAIN_CONTROLLER, "[EXECUTE]", *entries]))
    script = "ip link set lo up && ttcn3_start ./all all.cfg"
    output = call("unshare", "--net", "sh", "-c", script)
    ended = re.findall(r"Test case (\w+) finished\. Verdict: (\w+)(.*)", output)
    assert [each for each in ended if each[1] != "pass"] == [], output
    assert len(ended) == sum(len(re.findall(r"\btestcase \w+\(", it)) for it in texts.values())
