"""A Phone's audio, DTMF and SRTP against real phones, and through a real NAT."""

import re
import shutil
import signal
import subprocess
import wave
from array import array
from itertools import pairwise

import pytest

pytestmark = pytest.mark.peer

PATIENT = {"px_media_wait": 20.0}
PUBLIC, OUTER, PRIVATE = "198.51.100.2", "198.51.100.1", "10.0.0.2"


def start_baresip(lab, account="", host="127.0.0.1"):
    """It plays 440 Hz, takes commands on its standard input, and saves what it hears."""
    modules = (f"module {each}.so" for each in ("srtp", "stdio", "sndfile"))
    settings = "module_path /usr/lib/baresip/modules", *modules
    return lab.baresip(f"<sip:service@{host}>;regint=0{account}", host, *settings)


def start(lab, name, **parameters):
    return lab.ttcn(lab.files / "audio.ttcn", "-k", name, **PATIENT | parameters)


def assert_baresip_heard_us(lab, phone):
    """The tone of 1,000 Hz has a rising zero crossing in every eighth sample."""
    phone.wait_until(lambda: "terminated" in phone.output)
    assert re.findall(r"received event: '(.)' \(end=1\)", phone.output) == list("12#")
    (path,) = lab.folder.glob("dump-*-dec.wav")
    with wave.open(str(path)) as file:
        samples = array("h", file.readframes(file.getnframes()))
    rises = [at for at, (a, b) in enumerate(pairwise(samples)) if a < -2000 < b]
    assert [b - a for a, b in pairwise(rises)].count(8) > 500


@pytest.mark.parametrize("has_srtp", [False, True])
def test_tone_digits_and_hold_with_baresip(lab, has_srtp):
    capture = lab.start("dumpcap", "-q", "-i", "lo", "-f", "udp", "-w", "call.pcapng")
    phone = start_baresip(lab, ";mediaenc=srtp-mand" * has_srtp)
    capture.wait_until(lambda: "File:" in capture.output)
    options = {"px_phone": "service@127.0.0.1:5110", "px_media_srtp": str(has_srtp).lower()}
    test = start(lab, "tc_tone_digits_and_hold", **options)
    test.wait_until(lambda: "press the keys" in test.output)
    phone.type("/sndcode 55*")
    output = test.ends_with(0)
    assert_baresip_heard_us(lab, phone)
    assert ('srtpSuite := "AES_CM_128' in output) == has_srtp
    assert "packetsIgnored := 0" in output

    port, sent = re.search(r'localAddress := "[\d.]+:(\d+)".*Sent := (\d+)', output).groups()
    capture.wait_until(lambda: b"BYE sip:" in (lab.folder / "call.pcapng").read_bytes())
    capture.process.send_signal(signal.SIGTERM)
    capture.process.wait()
    tshark = ["tshark", "-r", lab.folder / "call.pcapng", "-q", "-z", "rtp,streams"]
    table = subprocess.run(tshark, capture_output=True, text=True, check=True).stdout
    (ours,) = re.findall(rf"(?m)^ +[\d.]+ +[\d.]+ +127\.0\.0\.1 +{port} .*", table)
    count, lost = re.search(r" (\d+) +(-?\d+) \(", ours).groups()
    assert int(count) >= int(sent) > 100 and lost == "0", table
    assert not ours.rstrip().endswith("X"), table  # its mark for wrong numbers or timestamps


def test_baresip_calls_with_srtp(lab):
    phone = start_baresip(lab, ";mediaenc=srtp-mand")
    test = start(lab, "tc_the_phone_calls")
    test.wait_for_port(5070)
    phone.type("/dial sip:bob@127.0.0.1:5070")
    assert 'srtpSuite := "AES_CM_128' in test.ends_with(0)
    assert_baresip_heard_us(lab, phone)


def test_the_example_tells_baresips_tone_from_another(lab):
    start_baresip(lab)
    example, remote = lab.interop / "media_call.ttcn", "127.0.0.1:5110"
    lab.ttcn(example, px_remote=remote, px_tone=440.0, px_digits="1", **PATIENT).ends_with(0)
    wrong = lab.ttcn(example, px_remote=remote, px_tone=484.0, px_media_wait=1.5)
    assert "but heard a tone of 440 Hz" in wrong.ends_with(1)


def test_speech_digits_and_srtp_with_linphonec(lab):
    (lab.folder / ".local/share/linphone").mkdir(parents=True)
    settings = (lab.files / "linphonerc").read_text()
    settings = settings.replace("[sip]", "[sip]\nmedia_encryption=srtp")
    (lab.folder / "linphonerc").write_text(settings)
    phone = lab.start("linphonec", "-c", "linphonerc", HOME=str(lab.folder))
    test = start(lab, "tc_the_phone_speaks")
    phone.wait_for_port(5200)
    test.wait_for_port(5070)
    phone.type("soundcard use files")
    phone.type("play /usr/share/sounds/linphone/hello8000.wav")
    phone.type("call sip:bob@127.0.0.1:5070")
    test.wait_until(lambda: "press the keys" in test.output)
    phone.type("55*")
    assert 'srtpSuite := "AES_CM_128' in test.ends_with(0)
    assert re.findall(r"Receiving tone (.)", phone.output) == list("12#")


@pytest.mark.parametrize("name", ["tc_sipp_plays", "tc_sipp_echoes"])
def test_with_sipp(lab, name):
    plays = ("-sf", lab.files / "plays_a_capture.xml")
    scenario = plays if name == "tc_sipp_plays" else ("-sn", "uas", "-rtp_echo")
    lab.sipp(*scenario, "-p", 5080, "-mi", "127.0.0.1", "-mp", 6000, "-m", 1).wait_for_port(5080)
    start(lab, name, px_phone="service@127.0.0.1:5080").ends_with(0)


@pytest.fixture
def behind_nat(lab):
    """Gives a second lab at PRIVATE, whose packets reach `lab` at PUBLIC from OUTER."""
    inside, router = type(lab)(lab.folder), f"{lab.name}-nat"

    def make(masquerade):
        commands = f"""
            ip netns add {inside.name}
            ip netns add {router}
            ip -n {router} link add outer type veth peer name wan netns {lab.name}
            ip -n {router} link add inner type veth peer name lan netns {inside.name}
            ip -n {lab.name} address add {PUBLIC}/24 dev wan
            ip -n {router} address add {OUTER}/24 dev outer
            ip -n {router} address add 10.0.0.1/24 dev inner
            ip -n {inside.name} address add {PRIVATE}/24 dev lan
            ip -n {lab.name} link set wan up
            ip -n {router} link set outer up
            ip -n {router} link set inner up
            ip -n {inside.name} link set lan up
            ip -n {inside.name} link set lo up
            ip -n {inside.name} route add default via 10.0.0.1
        """
        for line in commands.strip().splitlines():
            subprocess.run(line.split(), check=True)
        # A packet that comes unasked is dropped, or it would take the port from the inner host.
        rules = f"""table ip nat {{
            chain out {{ type nat hook postrouting priority 100; oifname outer {masquerade}; }}
            chain in {{ type filter hook input priority 0; iifname outer drop; }}
        }}"""
        there = ["ip", "netns", "exec", router]
        subprocess.run([*there, "nft", "-f", "-"], input=rules, text=True, check=True)
        subprocess.run([*there, "sh", "-c", "echo 1 >/proc/sys/net/ipv4/ip_forward"], check=True)
        return inside

    assert shutil.which("nft"), "nft is not installed"
    try:
        yield make
        assert inside.unexpected_findings() == []
    finally:
        for program in inside.programs:
            program.stop()
        for name in (inside.name, router):
            subprocess.run(["ip", "netns", "delete", name], check=False)


def test_baresip_calls_from_behind_a_nat(lab, behind_nat):
    phone = start_baresip(behind_nat("masquerade random"), host=PRIVATE)

    def call(**settings):
        test = start(lab, "tc_the_phone_calls", px_local=f"{PUBLIC}:5070", **settings)
        test.wait_for_port(5070)
        phone.type(f"/dial sip:bob@{PUBLIC}:5070")
        return test

    assert f'remoteAddress := "{OUTER}:' in call(px_symmetric="true").ends_with(0)
    assert_baresip_heard_us(lab, phone)
    output = call(px_media_wait=0.5).ends_with(1)
    assert f"the peer's SDP gives the private address {PRIVATE}:" in output
    assert f"from a stranger at {OUTER}:" in output


def test_we_call_baresip_from_behind_a_nat(lab, behind_nat):
    inside, phone = behind_nat("masquerade"), start_baresip(lab, host=PUBLIC)
    where = {"px_phone": f"service@{PUBLIC}:5110", "px_local": f"{PRIVATE}:5070"}
    start(inside, "tc_we_call", px_public_address=OUTER, **where).ends_with(0)
    assert_baresip_heard_us(lab, phone)
    output = start(inside, "tc_we_call", px_media_wait=0.5, **where).ends_with(1)
    assert f"our SDP gives the private address {PRIVATE}:" in output
