"""Real peers run in a network namespace of their own, which needs root and Debian's packages:

baresip-core linphone-cli kamailio kamailio-tls-modules sip-tester libosmocore-utils iproute2
kamailio-websocket-modules dnsmasq-base nftables tshark kamailio-presence-modules
kamailio-sqlite-modules
"""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
import uuid
from contextlib import suppress
from pathlib import Path

import pytest

TTCN = str(Path(sys.executable).with_name("ttcn"))
PATIENCE = 120
# The rules that a peer really breaks. Any other finding of the monitor fails the test.
TRUE_FINDINGS = {
    "linphonec": {"contact-missing"},  # in its 180, and in its 200 to UPDATE
    "sipp": {"remote-target"},  # its uac scenario sends ACK and BYE to the first Request-URI
}


def ip(*words):
    return subprocess.run(["ip", *words], check=True, capture_output=True, text=True).stdout


class Program:
    def __init__(self, command, folder, environment):
        self.command = command
        self.log = folder / f"{uuid.uuid4().hex}.log"
        with self.log.open("wb") as log:
            self.process = subprocess.Popen(
                command,
                cwd=folder,
                env={**os.environ, **environment},
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert self.process.poll() is None, self.output
            assert time.monotonic() < deadline, self.output
            time.sleep(0.05)

    def wait_for_port(self, port):
        tables = [Path(f"/proc/{self.process.pid}/net/{name}") for name in ("udp", "udp6")]
        own = os.readlink("/proc/self/ns/net")
        self.wait_until(lambda: os.readlink(f"/proc/{self.process.pid}/ns/net") != own)
        self.wait_until(lambda: any(f":{port:04X} " in table.read_text() for table in tables))

    def type(self, line):
        self.process.stdin.write(f"{line}\n".encode())
        self.process.stdin.flush()

    def ends_with(self, status):
        assert self.process.wait(PATIENCE) == status, self.output
        return self.output

    def stop(self):
        if self.process.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        self.process.stdin.close()


class Lab:
    files = Path(__file__).with_name("files")
    interop = Path(__file__).parents[2] / "examples" / "interop"

    def __init__(self, folder):
        self.folder, self.name, self.programs = folder, f"pyttcn-{uuid.uuid4().hex[:8]}", []

    def start(self, *command, **environment):
        assert shutil.which(command[0]), f"{command[0]} is not installed"
        inside = ["ip", "netns", "exec", self.name, *map(str, command)]
        self.programs.append(Program(inside, self.folder, environment))
        return self.programs[-1]

    def ttcn(self, script, *options, **parameters):
        settings = [f"-p{name}={value}" for name, value in parameters.items()]
        return self.start(TTCN, "run", script, *options, *settings, PYTHONUNBUFFERED="1")

    def address_wire(self, far_lab, version):
        """Returns the addresses of this end and of the far end."""
        hosts = {"IPv4": ("192.0.2.1", "192.0.2.2"), "IPv6": ("2001:db8::1", "2001:db8::2")}
        for each, host in zip((self, far_lab), hosts[version], strict=True):
            address = [f"{host}/24"] if version == "IPv4" else [f"{host}/64", "nodad"]
            ip("-n", each.name, "address", "add", *address, "dev", "wire")
            ip("-n", each.name, "link", "set", "wire", "up")
        return hosts[version]

    def join_certificate(self):
        both = [(self.folder / name).read_text() for name in ("peer.pem", "peer.key")]
        (self.folder / "both.pem").write_text("".join(both))

    def unexpected_findings(self):
        words = {word for each in self.programs for word in each.command}
        # The upper tester starts these itself.
        words |= {name for each in words for name in ("linphonec", "baresip") if name in each}
        true = {("peer", rule) for name in words for rule in TRUE_FINDINGS.get(name, ())}
        output = "\n".join(each.output for each in self.programs if TTCN in each.command)
        found = re.finditer(r"finding: the (\w+) breaks (\S+) .*", output)
        return [each[0] for each in found if each.groups() not in true]

    def sipp(self, *options):
        return self.start("sipp", "-i", "127.0.0.1", "-ci", "127.0.0.1", "-nostdin", *options)

    def linphonec(self, settings=""):
        (self.folder / ".local/share/linphone").mkdir(parents=True)
        configuration = self.folder / "linphonerc"
        text = (self.files / "linphonerc").read_text()
        configuration.write_text(text.replace("[sip]\n", f"[sip]\n{settings}"))
        phone = self.start("linphonec", "-c", configuration, HOME=str(self.folder))
        phone.wait_for_port(5200)
        phone.type("soundcard use files")
        phone.wait_until(lambda: "Using wav files" in phone.output)
        return phone

    def baresip(self, account, host="127.0.0.1", *settings):
        folder = self.folder / "baresip"
        folder.mkdir()
        where = [f"sip_listen {host}:5110", f"net_interface {host.strip('[]')}", *settings]
        (folder / "config").write_text("\n".join([*where, (self.files / "baresip").read_text()]))
        (folder / "accounts").write_text(f"{account};answermode=auto\n")
        phone = self.start("stdbuf", "-oL", "baresip", "-f", folder)
        phone.wait_until(lambda: "baresip is ready" in phone.output)
        return phone


@pytest.fixture
def lab(tmp_path):
    made = Lab(tmp_path)
    subprocess.run(["ip", "netns", "add", made.name], check=True)
    try:
        subprocess.run(["ip", "-n", made.name, "link", "set", "lo", "up"], check=True)
        yield made
        assert made.unexpected_findings() == []
    finally:
        for program in made.programs:
            program.stop()
        subprocess.run(["ip", "netns", "delete", made.name], check=True)


@pytest.fixture
def far_lab(lab):
    """A second namespace, which the veth pair `wire` joins to the first."""
    made = Lab(lab.folder)
    ip("netns", "add", made.name)
    try:
        peer = "peer", "name", "wire", "netns", made.name
        ip("-n", lab.name, "link", "add", "name", "wire", "type", "veth", *peer)
        yield made
    finally:
        for program in made.programs:
            program.stop()
        ip("netns", "delete", made.name)
