"""Runs `ttcn run` inside the test's process, which saves a start-up for each of many seeds."""

import json
import socket

from click.testing import CliRunner

from pyttcn.interpreter.cli import main

BAD_NETWORK = 'loss := 0.1\nrepeat := 0.1\nreorder := 0.1\ndelay := "0.001..0.05"\n'


class Run:
    def __init__(self, folder, *arguments):
        report = folder / "report.json"
        report.unlink(missing_ok=True)
        result = CliRunner().invoke(main, ["run", *map(str, arguments), "--json", str(report)])
        self.status, self.output = result.exit_code, result.output
        assert self.status in (0, 1), self.output
        cases = json.loads(report.read_text())["testcases"]
        self.cases = {case["name"].partition(".")[2]: case for case in cases}
        self.failures = {n: c["reason"] for n, c in self.cases.items() if c["verdict"] != "pass"}


def free_address(host="127.0.0.1"):
    """HOST:PORT, free just now for both UDP and TCP."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for _ in range(50):
        with socket.socket(family, socket.SOCK_DGRAM) as udp, socket.socket(family) as tcp:
            udp.bind((host, 0))
            port = udp.getsockname()[1]
            try:
                tcp.bind((host, port))
            except OSError:
                continue
            return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    raise AssertionError("no free port")
