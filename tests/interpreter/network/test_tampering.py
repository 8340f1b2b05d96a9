"""`--tamper`: on the network itself, and from each way of starting a run."""

import subprocess
import sys
from pathlib import Path
from random import Random

import pytest

import pyttcn
from pyttcn.interpreter.network.clock import VirtualClock
from pyttcn.interpreter.network.simulated import SimulatedNetwork
from pyttcn.interpreter.network.tampered import TamperedNetwork
from pyttcn.interpreter.plugins.tamper_function import Tamper
from support.repl_bench import PATIENCE, TTCN

HERE, THERE = ("127.0.0.1", 1000), ("127.0.0.1", 2000)


class Bench:
    """The stand-in sends from HERE. `heard` is what reaches the test at THERE, and when."""

    def __init__(self, results):
        self.clock, self.seen, self.heard, self.errors = VirtualClock(), [], [], []
        network = SimulatedNetwork(self.clock, Random(1), {})

        def tamper(data, from_stand_in):
            self.seen.append((data, from_stand_in))
            return results.get(data)

        self.test, self.stand_in = (
            TamperedNetwork(network, self.clock, Tamper(tamper), self.errors.append, of_stand_in=e)
            for e in (False, True)
        )

    def received(self, data, *_):
        self.heard.append((self.clock.now(), data))

    def closed(self, cause):
        self.received("closed")

    def socket(self):
        self.test.bind(THERE, self.received, print)
        return self.stand_in.bind(HERE, print, print)

    def stream(self):
        self.test.listen(THERE, lambda _: self)
        return self.stand_in.connect(HERE, THERE, self)

    def settle(self):
        while (due := self.clock.next_due()) is not None:
            self.clock.move_to(due)
            self.clock.ring_due()
        return self.heard


@pytest.mark.parametrize(
    ("result", "heard"),
    [
        (None, [(0, b"a"), (0, b"b")]),
        ([], [(0, b"b")]),
        ([b"x", bytearray(b"y"), b""], [(0, b"x"), (0, b"y"), (0, b""), (0, b"b")]),
        ([(2, b"x"), (1.0, b"y"), (0, b"z")], [(0, b"z"), (0, b"b"), (1, b"y"), (2, b"x")]),
    ],
)
def test_datagrams_are_replaced_and_outlive_their_socket(result, heard):
    bench = Bench({b"a": result})
    socket = bench.socket()
    socket.send(b"a", THERE)
    socket.send(b"b", THERE)
    socket.close()
    socket.send(b"never", THERE)
    assert bench.settle() == heard
    assert bench.seen == [(b"a", True), (b"b", True)]


@pytest.mark.parametrize(
    ("result", "heard"),
    [
        (None, [(0, b"a"), (0, b"b"), (0, "closed")]),
        ([], [(0, b"b"), (0, "closed")]),
        ([(1, b"a")], [(1, b"a"), (1, b"b"), (1, "closed")]),
        ([b"x", (1, b"y")], [(0, b"x"), (1, b"y"), (1, b"b"), (1, "closed")]),
        ([(2, b"x"), (1, b"y")], [(1, b"y"), (2, b"x"), (2, b"b"), (2, "closed")]),
        ([b"a", b"x"], [(0, b"a"), (0, b"x"), (0, b"b"), (0, "closed")]),
        ([b"a", (3, b"x")], [(0, b"a"), (0, b"b"), (3, b"x"), (3, "closed")]),
    ],
)
def test_a_stream_keeps_its_order_around_delayed_items(result, heard):
    bench = Bench({b"a": result})
    stream = bench.stream()
    stream.send(b"a")
    stream.send(b"b")
    stream.close()
    stream.send(b"never")
    assert bench.settle() == heard


def test_an_addition_does_not_land_inside_a_later_message():
    bench = Bench({b"a": [b"a", (1, b"x")], b"bc": [b"b", (2, b"c")]})
    stream = bench.stream()
    stream.send(b"a")
    stream.send(b"bc")
    assert bench.settle() == [(0, b"a"), (0, b"b"), (2, b"c"), (2, b"x")]


def test_an_accepted_stream_is_tampered_with_and_a_closed_one_hears_nothing():
    bench = Bench({b"hello": [b"bye"], b"a": [(5, b"a")]})
    accepted = []
    bench.test.listen(THERE, lambda stream: accepted.append(stream) or bench)
    stream = bench.stand_in.connect(HERE, THERE, bench)
    bench.settle()
    accepted[0].send(b"hello")
    assert bench.settle() == [(0, b"bye")]
    stream.send(b"a")
    stream.close()
    accepted[0].send(b"late")
    assert bench.settle()[1:] == [(5, b"a"), (5, "closed")]
    assert bench.seen == [(b"hello", False), (b"a", True), (b"late", False)]


def test_protected_data_is_seen_once_and_in_clear():
    bench = Bench({b"a": [b"x", (1, b"y")]})
    socket = bench.socket()
    bench.stand_in.send_protected(b"a", lambda data: socket.send(data.upper(), THERE))
    socket.send(b"b", THERE)
    assert bench.settle() == [(0, b"X"), (0, b"b"), (1, b"Y")]
    assert bench.seen == [(b"a", True), (b"b", True)]


def test_any_other_network_sends_protected_data_as_it_is():
    sent = []
    SimulatedNetwork(VirtualClock(), Random(1), {}).send_protected(b"a", sent.append)
    assert sent == [b"a"]


@pytest.fixture
def demo(module_ttcn):
    if not (module_ttcn.folder / "demo").exists():
        module_ttcn("init", "demo")
    return module_ttcn


def run(demo, text, *options):
    return demo("run", "demo", "--simulate", "--tamper", "t.py", *options, files={"t.py": text})


HEAD = "import sys\ndef tamper(data, from_stand_in):\n    "
BUSY = HEAD + "return [data.replace(b'180 Ringing', b'486 Busy Here')]"


def test_the_reports_show_what_arrived(demo):
    outcome = run(demo, BUSY, "-k", "tc_call", "--pcap", "t.pcap")
    assert outcome.verdicts == {"calls.tc_call": "fail"}
    assert "- 486 Busy Here -" in outcome.stdout
    packets = (demo.folder / "t.pcap").read_bytes()
    assert (b"486 Busy" in packets, b"180 Ringing" in packets) == (True, False)


def test_the_file_is_loaded_once_a_run(demo):
    text = "seen = []\n" + HEAD + "seen.append(data[:3]); print('INVITEs:', seen.count(b'INV'))"
    outcome = run(demo, text)
    assert (outcome.status, "INVITEs: 2" in outcome.stdout) == (0, True)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("1 / 0", "t.py:3: division by zero"),
        ("sys.exit(0)", "raised SystemExit at "),
        ("assert not from_stand_in", "raised AssertionError at "),
        ("assert not (from_stand_in and b' BYE' in data)", "t.py:3"),
        ("tamper(data, True)", "raised RecursionError"),
        ("return data", "t.py:2 returned bytes, but it must return None or a list"),
        ("return False", "t.py:2 returned bool"),
        ("return (1.0, data)", "t.py:2 returned (float, bytes), but"),
        ("return [data.decode()]", "t.py:2 returned a list that holds str"),
        ("return [None]", "holds None"),
        ("return [(data, 1.0)]", "holds (bytes, float)"),
        ("return [('1', data)]", "str as a delay"),
        ("return [(-1, data)]", "negative or not finite"),
        ("return [(float('nan'), data)]", "negative or not finite"),
        ("return [(10**400, data)]", "negative or not finite"),
        ("return [bytes(70000)]", "t.py:2 returned 70000 bytes, but a datagram holds 65507"),
    ],
)
def test_a_mistake_in_the_function_is_an_error_with_its_place(demo, body, words):
    outcome = run(demo, HEAD + body, "-k", "tc_call")
    assert (outcome.status, outcome.verdicts) == (1, {"calls.tc_call": "error"})
    assert words in outcome.reasons["calls.tc_call"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("\ndef tamper(:", "t.py:2: "),
        ("\nimport no_such_module", "t.py:2: No module named"),
        ("raise SystemExit", "raised SystemExit"),
        ("tamper = 1", "t.py must define the function tamper(data, from_stand_in)"),
        ("def tamper(data): pass", "t.py:1 must take two arguments"),
        (HEAD + "yield data", "t.py:2 must be a plain function"),
    ],
)
def test_a_file_that_cannot_be_used_runs_nothing(demo, text, words):
    outcome = run(demo, text)
    assert (outcome.status, outcome.stdout) == (2, "")
    assert words in outcome.stderr


def test_it_needs_a_file_and_simulation(demo):
    outcome = demo("run", "demo", "--tamper", "t.py", files={"t.py": "print('loaded')"})
    assert (outcome.status, outcome.stdout, "needs --simulate" in outcome.stderr) == (2, "", True)
    for path in ("absent.py", "demo", ""):
        outcome = demo("run", "demo", "--simulate", "--tamper", path)
        assert (outcome.status, "there is no Python file" in outcome.stderr) == (2, True)


def test_the_api_takes_a_path_or_a_function(demo):
    demo.write({"t.py": BUSY})
    suite = demo.folder / "demo"
    assert pyttcn.run(suite, simulate=True, tamper=demo.folder / "t.py").verdict == "fail"
    assert pyttcn.run(suite, simulate=True, tamper=lambda data, _: [data]).passed
    assert pyttcn.run(suite, simulate=True, tamper=lambda *_: []).verdict == "fail"
    with pytest.raises(pyttcn.Error, match="needs --simulate"):
        pyttcn.run(suite, tamper=lambda *_: None)
    with pytest.raises(pyttcn.Error, match="a path or a function"):
        pyttcn.run(suite, simulate=True, tamper=b"t.py")


@pytest.mark.slow
def test_pytest_and_the_repl_take_it(demo):
    def output(*command, typed=""):
        done = subprocess.run(
            command, cwd=demo.folder, input=typed, capture_output=True, text=True, timeout=PATIENCE
        )
        return done.stdout + done.stderr

    demo.write({"t.py": BUSY})
    command = (sys.executable, "-m", "pytest", "--ttcn", "demo", "--ttcn-tamper=t.py")
    assert "2 failed" in output(*command, "--ttcn-simulate")
    assert "needs --ttcn-simulate" in output(*command)
    typed = ":reload\n:run tc_call\n:debug tc_call\n:next\n:back\n"
    said = output(TTCN, "repl", "demo", "--simulate", "--tamper", "t.py", typed=typed)
    assert ("486 Busy Here" in said, "cannot be wound back" in said) == (True, True)


@pytest.mark.slow
def test_sip_inside_esp_is_seen_as_it_is_without():
    def tried(use_esp, change):
        seen = []

        def tamper(data, from_stand_in):
            seen.append((data.split(b" ")[0], from_stand_in))
            return change(data) if from_stand_in and data.startswith(b"SUBSCRIBE") else None

        suite = Path(__file__).parents[3] / "examples" / "ims_ue"
        parameters = {"px_IMS_UseESP": use_esp}
        result = pyttcn.run(
            suite, select="TC_8_1", simulate=True, parameters=parameters, tamper=tamper
        )
        return result.verdict, seen

    for change, verdict in [
        (lambda data: [(0.2, data), (0.3, data)], "pass"),
        (lambda data: [data.replace(b"Event: reg", b"Event: presence")], "fail"),
    ]:
        with_esp = tried(True, change)
        assert (with_esp, with_esp[0]) == (tried(False, change), verdict)
