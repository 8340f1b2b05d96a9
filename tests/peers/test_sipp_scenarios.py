"""Scenarios run in pyttcn against the real SIPp, and are judged as SIPp judges them.

The calls of one test run side by side, each between two loopback addresses of its own.
"""

import re
import struct
import subprocess
from itertools import count
from pathlib import Path

import pytest

from support.sipp_scenarios import (
    ANSWER,
    ANSWERED,
    HANG_UP,
    HUNG_UP,
    INVITE,
    PAIRS,
    RESPONSES,
    exchange,
    nop,
    pause,
    recv,
    response,
    scenario,
    send,
)

pytestmark = pytest.mark.peer
_numbers = count(100)


class Call:
    def __init__(self, lab, files, ours="", sipp=(), ttcn=()):
        """`ours` is the party that pyttcn plays."""
        self.lab, self.ours, self.sipp, self.ttcn = lab, ours, sipp, ttcn
        number = 100 + next(_numbers) % 150
        self.hosts = {"caller": f"127.0.1.{number}", "callee": f"127.0.2.{number}"}
        self.folder = lab.folder / str(number)
        self.folder.mkdir()
        for name, text in files.items():
            data = text if isinstance(text, bytes) else text.encode(errors="surrogateescape")
            (self.folder / name).write_bytes(data)
            if not (lab.folder / name).exists():
                (lab.folder / name).write_bytes(data)
        self.programs = {"callee": self.start("callee")}

    def start(self, party):
        host, remote = self.hosts[party], f"{self.hosts['callee']}:5060"
        file = self.folder / f"{party}.xml"
        if party == self.ours:
            remote = {"px_remote": remote} if party == "caller" else {}
            options = *self.ttcn, "-q", "-p", "px_sip_monitor=off"
            return self.lab.ttcn(file, *options, px_local=f"{host}:5060", **remote)
        trace = "-trace_msg", "-message_file", self.folder / f"{party}.log"
        where = "-i", host, "-ci", host, "-p", "5060", *[remote] * (party == "caller")
        options = "-m", "1", "-r", "1000", "-nostdin", *trace, *where, *self.sipp
        return self.lab.start("sipp", "-sf", file, *options)

    def place(self):
        callee = self.programs["callee"]
        address = bytes(map(int, self.hosts["callee"].split(".")))[::-1].hex().upper() + ":13C4"
        kind = "tcp" if "t1" in self.sipp else "udp"
        callee.wait_until(
            lambda: address in Path(f"/proc/{callee.process.pid}/net/{kind}").read_text()
        )
        self.programs["caller"] = self.start("caller")
        return self

    def passes(self):
        return [each.ends_with(0) for each in self.programs.values()]

    def heard_by(self, party):
        """With no repeats, and without what is generated."""
        log = (self.folder / f"{party}.log").read_bytes()
        marks = re.finditer(rb"message received \[(\d+)\] bytes :\n\n", log)
        text = b"\0".join(dict.fromkeys(log[e.end() : e.end() + int(e[1])] for e in marks))
        for generated in (rb"(?<=127\.0\.[12]\.)\d+", rb"(?<=-)\d+@", rb"(?<=bK-)\d+"):
            text = re.sub(generated, b"*", text)
        return re.sub(rb'(cnonce|response)="\w+"', b"*", text).split(b"\0")


def placed(*calls):
    return [each.place() for each in calls]


@pytest.mark.parametrize("name", PAIRS)
def test_a_pair_sends_the_same_bytes_and_fails_where_sipp_fails(lab, name):
    pair = PAIRS[name]

    def call(ours, faulty=False):
        return Call(lab, pair.files(faulty=faulty), ours, pair.sipp, pair.ttcn)

    real, caller, callee, real_victim, victim = placed(
        call(""), call("caller"), call("callee"), call("", True), call(pair.victim, True)
    )
    for each in (real, caller, callee):
        each.passes()
    assert caller.heard_by("callee") == real.heard_by("callee") != [b""]
    assert callee.heard_by("caller") == real.heard_by("caller") != [b""]
    assert re.search(r"Failed call .*\| +1 ", real_victim.programs[pair.victim].ends_with(1))
    output = victim.programs[pair.victim].ends_with(1)
    assert "FAIL" in output and re.search(pair.reason, output), output


def test_sipp_gives_the_verdicts_that_the_simulated_tests_expect(lab):
    def call(steps, statuses):
        caller, callee = exchange(steps, statuses)
        # SIPp refuses a variable that is named only once.
        reference = '<Reference variables="no"/>' * ('"no"' in caller)
        caller = caller.replace("</scenario>", f"{reference}</scenario>")
        return Call(lab, {"caller.xml": caller, "callee.xml": callee}).place()

    # On a busy machine, a message may come before SIPp has skipped a step.
    cases = [each for each in RESPONSES if "condexec" not in each[0][0]]
    calls = [(call(steps, statuses), verdict) for steps, statuses, verdict in cases]
    for each, verdict in calls:
        assert "Total Calls created" in each.programs["caller"].ends_with(int(verdict == "fail"))


def built_in(name):
    return subprocess.run(["sipp", "-sd", name], capture_output=True, check=False).stdout


def test_the_built_in_scenarios_pass(lab):
    cases = [
        ("uac", "uas", "caller"),
        ("uac", "uas", "callee"),
        ("regexp", "uas", "caller"),
        ("branchc", "branchs", "caller"),
        ("branchc", "branchs", "callee"),
    ]
    calls = [
        Call(lab, {"caller.xml": built_in(caller), "callee.xml": built_in(callee)}, ours)
        for caller, callee, ours in cases
    ]
    for each in placed(*calls):
        each.passes()


ODD_TEXT = """MESSAGE sip:[service]@[remote_host]:[remote_port+1] SIP/2.0
\t Via: a space after a tab stays\x20
    Via: SIP/2.0/[transport] [server_ip]:[local_port];branch=[branch+2] \t
  To: <sip:b\udcf6b@b\u00fccher.example>[peer_tag_param]
  Y: &amp; "quoted" \\n \\\\ /* // \\x41\\x5b \\x7!
  Call-ID: x///[call_id]
  [routes]
  [last_Via:]
  [$nothing]
  CSeq: [cseq+6] [last_cseq_number+3] [last_Request_URI][next_url]
  X: [users] [userid] [dynamic_id] [dynamic_id] [msg_index] [call_number] [sipp_version] [$half]
  Content-Length:[len+2]

  m=audio [auto_media_port+2] [media_port] [rtpstream_audio_port]


  [$nothing]
  end"""


def assert_the_same_is_sent(lab, cases, status):
    """Each case is a caller and a callee. `status` is what the caller must end with."""
    files = [{"caller.xml": caller, "callee.xml": callee} for caller, callee in cases]
    calls = [placed(Call(lab, each), Call(lab, each, "caller")) for each in files]
    for real, ours in calls:
        for each in (real, ours):
            each.programs["caller"].ends_with(status)
            each.programs["callee"].ends_with(0)
        assert ours.heard_by("callee") == real.heard_by("callee") != [b""]


def test_odd_text_is_sent_as_sipp_sends_it(lab):
    numbers = nop(
        '<assign assign_to="half" value="-0.5"/>', '<assign assign_to="nothing" value="0"/>'
    )
    texts = [send(ODD_TEXT).replace("end\n]]>", f"end{each}]]>") for each in ("  ", "\n\n\n")]
    cases = [(scenario(numbers, each), scenario(recv("MESSAGE"))) for each in texts]
    assert_the_same_is_sent(lab, cases, 0)


def test_a_failed_call_is_ended_as_sipp_ends_it(lab):
    endings = [
        [response(486), recv("ACK")],
        [response(181), recv("CANCEL")],
        [response(200), response(202), recv("ACK"), recv("BYE")],
    ]
    caller = scenario(INVITE, recv(200), pause(60_000))
    assert_the_same_is_sent(lab, [(caller, scenario(recv("INVITE"), *e)) for e in endings], 1)


@pytest.mark.parametrize("ours", ["A", "B"])
def test_a_controller_works_with_the_real_one_as_its_twin(lab, ours):
    def controller(side, port):
        file = lab.folder / f"{side}.xml"
        file.write_bytes(built_in(f"3pcc-C-{side}").replace(b'"1000"', b'"100"'))
        remote = f"127.0.0.1:{port}"
        if side == ours:
            where = {"px_remote": remote, "px_local": f"127.0.0.1:{port + 1}"}
            return lab.ttcn(file, px_sipp_twin="127.0.0.1:7000", px_sip_monitor="off", **where)
        return lab.sipp("-sf", file, "-m", "1", "-3pcc", "127.0.0.1:7000", "-p", port + 1, remote)

    phones = [
        lab.sipp("-sn", f"3pcc-{e}", "-m", "1", "-p", p) for e, p in (("A", 5070), ("B", 5080))
    ]
    phones[0].wait_for_port(5070), phones[1].wait_for_port(5080)
    second = controller("B", 5080)
    second.wait_until(lambda: ":1B58 " in Path(f"/proc/{second.process.pid}/net/tcp").read_text())
    programs = {"A": controller("A", 5070), "B": second}
    for each in (programs[ours], *phones):
        each.ends_with(0)


def capture_of(payloads):
    def record(number, payload):
        udp = struct.pack("!HHHH", 4000, 4002, 8 + len(payload), 0) + payload
        ip = struct.pack("!BBHIBBH", 0x45, 0, 20 + len(udp), 0, 64, 17, 0) + bytes(
            [127, 0, 0, 1] * 2
        )
        frame = bytes(12) + b"\x08\x00" + ip + udp
        return struct.pack("<IIII", 0, number * 20_000, len(frame), len(frame)) + frame

    header = struct.pack("<IHHIIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1)
    return header + b"".join(record(*each) for each in enumerate(payloads))


@pytest.mark.parametrize("ours", ["caller", "callee"])
def test_what_one_plays_the_other_echoes(lab, ours):
    payloads = [b"\x80\x00" + bytes([0, each]) + bytes(8) + b"sound" for each in range(3)]
    play = nop('<exec play_pcap_audio="sound.pcap"/>')
    files = {
        "caller.xml": scenario(INVITE, *ANSWERED, play, pause(700), *HANG_UP),
        "callee.xml": scenario(recv("INVITE"), *ANSWER, *HUNG_UP),
        "sound.pcap": capture_of(payloads),
    }
    fields = "-T", "fields", "-e", "ip.src", "-e", "udp.payload"
    watcher = lab.start("tshark", "-i", "lo", "-c", "6", "-f", "udp port 6000", *fields)
    watcher.wait_until(lambda: "Capture started" in watcher.output)
    echo = (
        {"sipp": ["-rtp_echo"]} if ours == "caller" else {"ttcn": ["-p", "px_sipp_rtp_echo=true"]}
    )
    call = Call(lab, files, ours, **echo).place()
    call.passes()
    seen = re.findall(r"(?m)^(127\S+)\t(\w+)$", watcher.ends_with(0))
    assert sorted(seen) == [(host, e.hex()) for host in call.hosts.values() for e in payloads]
