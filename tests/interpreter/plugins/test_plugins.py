"""A plug-in's mistake ends one test case as an error, and names the plug-in and the place."""

import os
import re
import socket
from pathlib import Path

import pytest

from pyttcn.interpreter import plugin as plugin_contract
from pyttcn.interpreter import testing
from pyttcn.interpreter.plugin import PluginError, format_address, parse_address
from pyttcn.interpreter.plugins import discovery
from support.lsp_client import Editor

SUITE = """
type integer Digit (0 .. 9) with { encode "OneOctet" }
type record Pair { integer a, integer b optional }
type port Wire message { address charstring; inout Digit } with { extension "adapter Echo" }
type component Node { port Wire p }
external function f_outside(integer p_number, out integer p_half) return Digit;
external function f_pair() return Pair;
external function @deterministic f_even() return template Digit;

testcase tc_plugin() runs on Node {
  var integer v_half;
  var Digit v_digit;
  var octetstring v_data := encvalue_o(Digit:7) & 'FF'O;
  if (decvalue_o(v_data, v_digit) != 0 or v_digit != 7) { setverdict(fail, "not decoded") }
  if (decvalue_o(v_data, v_digit) != 1) { setverdict(fail, "not refused") }
  if (f_outside(6, v_half) != 7 or v_half != 3 or f_pair().a != 1) { setverdict(fail) }
  p.send(2);
  expect p.receive(f_even());
  %s
}
testcase tc_next() runs on Node { setverdict(pass) }
"""

# Each `step` is a place where a test can put a fault.
PLUGIN = """
import asyncio, json, sys
from pyttcn.interpreter.plugin import *

def step(name, usual=None):
    if name == %(step)r:
        %(fault)s  # the place
    return usual

def endless():
    endless()  # the place

class Unprintable(Exception):
    def __str__(self):
        raise ValueError

step("import")

def f_outside(number, half):
    half.value = step("out", number // 2)
    return step("function", number + 1)

def f_pair():
    return step("record", {"a": 1})

def f_even():
    return Even()

class Even(Matcher):
    def matches(self, value, of):
        return step("matches", value %% 2 == 0)
    def describe(self, of):
        return step("describe", "even")
    def differences(self, value, of):
        return step("differences", [])

class OneOctet(Codec):
    def __init__(self):
        step("codec")
    def encode(self, value, of):
        return step("encode", bytes([value]))
    def decode(self, data, of):
        return step("decode", (data[0], 1))

class Echo(Adapter):
    def __init__(self, port):
        super().__init__(port)
        self.network = port.environment.network
        self.socket = self.network.bind(("127.0.0.1", %(port)d), self.received, self.failed)
        step("constructor")
    def map(self):
        self.listener = self.network.listen(self.socket.local, self.accepted)
        step("map")
    def unmap(self):
        step("unmap")
        self.socket.close()
    def send(self, value, of, to):
        step("send")
        self.port.environment.clock.call_later(0, lambda: self.ring(value))
    def ring(self, value):
        step("alarm")
        self.network.connect(("127.0.0.1", 0), self.listener.local, self).send(bytes([value]))
    def accepted(self, stream):
        step("accepted")
        return Receiver(self.socket)
    def closed(self, cause):
        pass
    def received(self, data, source):
        step("datagram")
        packet = step("packet", Packet(False, "UDP", source, source, data, "a digit"))
        self.port.trace(packet)
        types, sender = step("types", ["m.Digit"]), step("sender", "here")
        self.port.deliver(step("delivered", data[0]), *types, sender=sender, packet=packet)
    def failed(self, destination, cause):
        pass
    def explain_silence(self):
        return step("explain_silence")
    def explain_difference(self, difference):
        return step("explain_difference")

class Receiver:
    def __init__(self, socket):
        self.socket = socket
    def received(self, data):
        step("stream")
        self.socket.send(data, self.socket.local)
    def closed(self, cause):
        pass
"""
CONFIGURATION = '[PYTTCN]\nplugin := "mine.py"'
ADAPTER, CODEC, MATCHER = "the adapter Echo", "the codec OneOctet", "the matcher Even"
CULPRITS = {
    "import": "the plug-in mine.py",
    "stream": "the plug-in mine.py",
    "function": "the external function m.f_outside",
    **dict.fromkeys(["codec", "encode", "decode"], CODEC),
    **dict.fromkeys(["matches", "describe", "differences"], MATCHER),
    **dict.fromkeys(["constructor", "map", "unmap", "send", "alarm", "accepted"], ADAPTER),
    **dict.fromkeys(["datagram", "explain_silence", "explain_difference"], ADAPTER),
}
ENDINGS = {
    "explain_silence": "expect p.receive within 0.01",
    **dict.fromkeys(
        ["describe", "differences", "explain_difference"], "p.send(3); expect p.receive(f_even())"
    ),
}
FAULTS = {
    "KeyError": "raise KeyError('oops')",
    "SystemExit": "sys.exit(0)",
    "RecursionError": "endless()",
    "MemoryError": "bytes(1 << 60)",
    "CancelledError": "raise asyncio.CancelledError",
    "StopIteration": "next(iter(()))",
    "JSONDecodeError": "json.loads('')",
    "BrokenPipeError": "raise BrokenPipeError",
    "Unprintable": "raise Unprintable",
}


def is_free(port):
    with socket.socket() as stream, socket.socket(type=socket.SOCK_DGRAM) as datagrams:
        stream.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            stream.bind(("127.0.0.1", port))
            datagrams.bind(("127.0.0.1", port))
        except OSError:
            return False
    return True


@pytest.fixture
def result(module_ttcn):
    """Gives the verdict and the reason of a run with a fault at one step."""

    def run(step="", fault="pass", *options, edit=lambda text: text):
        # Below the ports that the system hands out, which another test could get meanwhile.
        port = next(filter(is_free, range(30_000 + os.getpid() % 2000, 32_768)))
        files = {
            "m.ttcn": SUITE % ENDINGS.get(step, ""),
            "mine.py": edit(PLUGIN % {"step": step, "fault": fault, "port": port}),
            "ttcn.cfg": CONFIGURATION,
        }
        outcome = module_ttcn("run", "m.ttcn", *options, files=files)
        assert outcome.verdicts["m.tc_next"] == "pass", outcome
        assert "Traceback" not in outcome.stdout + outcome.stderr
        assert outcome.status == (outcome.verdicts["m.tc_plugin"] != "pass")
        assert is_free(port)
        return outcome.verdicts["m.tc_plugin"], outcome.reasons["m.tc_plugin"]

    return run


@pytest.mark.parametrize("options", [[], ["--simulate"]])
def test_one_file_beside_a_suite_holds_every_kind_of_plugin(result, options):
    assert result("", "pass", *options) == ("pass", "")


def check_blame(result, step, kind, *options):
    verdict, reason = result(step, FAULTS[kind], *options)
    found = re.match(rf"{CULPRITS[step]} raised {kind} at \S+mine\.py:(\d+)", reason)
    assert verdict == "error" and found, reason
    assert PLUGIN.split("\n")[int(found[1]) - 1].endswith("# the place")


@pytest.mark.parametrize("step", CULPRITS)
@pytest.mark.parametrize("kind", ["KeyError", "SystemExit", "CancelledError"])
def test_an_exception_at_any_step_is_an_error_and_frees_the_sockets(result, step, kind):
    check_blame(result, step, kind)


@pytest.mark.slow
@pytest.mark.parametrize("kind", FAULTS)
def test_any_exception_at_any_step_with_every_report(result, kind):
    reports = ["--html", "r.html", "--junit", "r.xml", "--pcap", "r.pcap"]
    for step in CULPRITS:
        check_blame(result, step, kind, "--simulate", "-v", *reports)


@pytest.mark.parametrize("step", ["function", "send", "datagram", "decode", "matches"])
def test_a_plugin_error_is_told_in_its_own_words(result, step):
    assert result(step, "raise PluginError('in my words')") == ("error", "in my words")


@pytest.mark.parametrize(
    ("step", "value", "phrase"),
    [
        ("function", "'seven'", "f_outside gave a wrong value: Digit needs a Python int"),
        ("function", "None", "f_outside gave a wrong value: Digit is needed, not None"),
        ("function", "True", "f_outside gave a wrong value"),
        ("function", "10", "f_outside gave a wrong value: 10 is outside"),
        ("function", "ANY", "a value is needed, not a template"),
        ("out", "1.5", "f_outside gave a wrong value"),
        ("record", "{'a': 1, 'b': None}", "the field b is None; to omit it, leave its key out"),
        ("record", "{'a': None}", "integer is needed, not None"),
        ("record", "{'a': ANY}", "a value is needed, not a template"),
        ("encode", "1", f"encode of {CODEC} must return bytes, not 1"),
        ("encode", "None", f"encode of {CODEC} must return bytes"),
        ("decode", "7", f"decode of {CODEC} must return a value and a count of 0 to 2 bytes"),
        ("decode", "7, 3", f"decode of {CODEC} must return"),
        ("decode", "7, -1", f"decode of {CODEC} must return"),
        ("decode", "'7', 1", f"{CODEC} gave a wrong value"),
        ("decode", "None, 1", f"{CODEC} gave a wrong value"),
        ("matches", "'no'", f"matches of {MATCHER} must return True or False"),
        ("describe", "None", f"describe of {MATCHER} must return a str"),
        ("differences", "['odd']", f"differences of {MATCHER} must return a list of Difference"),
        ("explain_silence", "1", f"explain_silence of {ADAPTER} must return a str or None"),
        ("explain_difference", "b'x'", f"explain_difference of {ADAPTER} must return"),
        ("delivered", "'two'", f"{ADAPTER} delivered a wrong value"),
        ("delivered", "None", f"{ADAPTER} delivered a wrong value"),
        ("delivered", "ANY", f"{ADAPTER} delivered a wrong value"),
        ("types", "[]", f"{ADAPTER} must deliver a value as a type"),
        ("types", "['Digit']", "and not as 'Digit'"),
        ("sender", "('127.0.0.1', 1)", f"{ADAPTER} delivered a wrong sender"),
        ("packet", "b'x'", f"{ADAPTER} traced a wrong packet"),
        ("packet", "usual._replace(data='x')", "its data cannot be 'x'"),
        ("packet", "usual._replace(source='a:1')", "its source cannot be 'a:1'"),
    ],
)
def test_a_wrong_result_is_an_error(result, step, value, phrase):
    verdict, reason = result(step, f"return {value}", "--simulate", "--pcap", "r.pcap")
    assert verdict == "error" and phrase in reason, reason


# For each type, a value that fits, and those that only have the right Python type.
NEAR_MISSES = {
    "verdicttype": ("pass", "good"),
    "hexstring": ("1A", "1a"),
    "objid": ((0, 4), ("a",), (-1,)),
    "Node": (None, 5),
    "default": (None, "a_guard"),
    "Plain": ("a", "b", "a(0)"),
    "Ranged": ("b(2)", "b", "b(4)", "b(x)", "a(0)"),
    "Table": ({1: 1}, {"a": 1}, {None: 1}),
}


def test_a_value_of_the_right_python_type_can_still_be_wrong(ttcn):
    source = """type component Node {} type map from integer to integer Table;
        type enumerated Plain { a } type enumerated Ranged { a, b(1 .. 3) }"""
    plugin, expected = "", {}
    for of, values in NEAR_MISSES.items():
        source += f"external function f_{of}(integer n) return {of};"
        plugin += f"def f_{of}(n): return {values!r}[n]\n"
        for n in range(len(values)):
            source += f"testcase tc_{of}_{n}() runs on Node {{ f_{of}({n}); setverdict(pass) }}"
            expected[f"m.tc_{of}_{n}"] = "error" if n else "pass"
    files = {"m.ttcn": source, "mine.py": plugin, "ttcn.cfg": CONFIGURATION}
    outcome = ttcn("run", "m.ttcn", files=files)
    assert outcome.verdicts == expected
    assert all("gave a wrong value" in each for each in outcome.reasons.values() if each)


@pytest.mark.parametrize(
    ("old", "new", "pattern"),
    [
        ("def endless():", "def endless(", r"plug-in mine.py raised SyntaxError at \S+mine.py:\d"),
        ("import asyncio", "import absent_package", "raised ModuleNotFoundError at"),
        ("class Echo(", "class Other(", "there is no adapter Echo: install"),
        ("class Echo(Adapter)", "class Echo", "adapter Echo is no subclass of Adapter"),
        ("class OneOctet(Codec)", "class OneOctet", "codec OneOctet is no subclass of Codec"),
        ("def send(", "def post(", "the adapter Echo raised TypeError: .*abstract"),
        ("def send(", "async def send(", "send of the adapter Echo must be a plain function"),
        ("def f_pair(", "async def f_pair(", "f_pair must be a plain function"),
        ("def f_pair(", "def f_other(", "no plug-in has the external function m.f_pair"),
        ("def f_pair(", "def f_pair(more", "function m.f_pair raised TypeError: f_pair"),
        ("self, data, source", "self, data", "callback raised TypeError: Echo.received"),
    ],
)
def test_a_plugin_of_the_wrong_shape(result, old, new, pattern):
    verdict, reason = result(edit=lambda text: text.replace(old, new))
    assert verdict == "error" and re.search(pattern, reason), reason


def test_unmap_follows_a_map_that_raised(result, module_ttcn):
    def edit(text):
        return text.replace('step("unmap")', 'open("unmapped", "w").close(); 1 / 0')

    assert "KeyError" in result("map", FAULTS["KeyError"], edit=edit)[1]
    assert (module_ttcn.folder / "unmapped").exists()


def test_an_author_can_ask_for_the_traceback(ttcn, monkeypatch):
    monkeypatch.setenv("PYTTCN_TRACEBACK", "1")
    plugin = PLUGIN % {"step": "function", "fault": "1 / 0", "port": 0}
    files = {"m.ttcn": SUITE % "", "mine.py": plugin, "ttcn.cfg": CONFIGURATION}
    assert ", in f_outside\n" in ttcn("run", "m.ttcn", files=files).reasons["m.tc_plugin"]


@pytest.mark.parametrize("target", ["absent_package:X", "json:absent", "not a name", ""])
@pytest.mark.parametrize("group", ["adapters", "codecs", "functions"])
def test_a_broken_entry_point(result, monkeypatch, group, target):
    name, definition = {
        "adapters": ("Echo", "class Echo("),
        "codecs": ("OneOctet", "class OneOctet("),
        "functions": ("m", "def f_pair("),
    }[group]
    monkeypatch.setattr(discovery, "entry_points", lambda it: {name: target} if it == group else {})
    monkeypatch.setattr(discovery, "load", discovery.load.__wrapped__)
    verdict, reason = result(edit=lambda text: text.replace(definition, definition[:-1] + "2("))
    assert verdict == "error" and reason.startswith(f"the plug-in {target} raised "), reason


def test_the_file_is_found_from_its_configuration_and_only_a_run_runs_it(ttcn):
    marking = "open('ran', 'a').write('x')\ndef f_one(): return 1"
    source = """external function f_one() return integer; const integer c := f_one();
        type component C {} testcase tc() runs on C { if (c == f_one()) { setverdict(pass) } }"""
    ttcn.write({"a é/m.ttcn": source, "a é/mine.py": marking, "a é/ttcn.cfg": CONFIGURATION})
    for words in (["check", "a é", "a é/ttcn.cfg"], ["list", "a é"]):
        assert ttcn(*words).status == 0
        assert not (ttcn.folder / "ran").exists()
    assert ttcn("run", "a é").status == 0
    assert (ttcn.folder / "ran").read_text() == "x"


@pytest.mark.slow
def test_the_language_server_does_not_run_the_file(ttcn):
    source = "external function f_one() return integer; const integer c := f_one();"
    ttcn.write({"m.ttcn": source, "mine.py": "open('ran', 'w')", "ttcn.cfg": CONFIGURATION})
    with Editor(ttcn.folder) as editor:
        editor.open("m.ttcn")
        assert editor.diagnostics("m.ttcn") == []
        assert editor.ask("hover", "m.ttcn", ":= f_o|ne")
    assert not (ttcn.folder / "ran").exists()


def test_a_missing_file_is_refused_before_the_run(ttcn):
    outcome = ttcn("run", "m.ttcn", files={"m.ttcn": SUITE % "", "ttcn.cfg": CONFIGURATION})
    assert outcome.status == 2
    assert outcome.stderr.startswith("ttcn.cfg:2:1: error: there is no Python file mine.py")


def test_a_name_in_the_file_does_not_change_the_standard_library(ttcn):
    source = """import from UDP all;
        testcase tc() runs on UdpAgent { f_udp_open(); log(f_endpoint("a:1")); setverdict(pass) }"""
    plugin = "import json as udp\ndef f_endpoint(text): raise KeyError"
    files = {"m.ttcn": source, "mine.py": plugin, "ttcn.cfg": CONFIGURATION}
    assert ttcn("run", "m.ttcn", "--simulate", files=files).status == 0


def test_addresses_are_read_as_they_are_written():
    for address in [("127.0.0.1", 0), ("::1", 65535), ("localhost", 53)]:
        assert parse_address(format_address(address)) == address
    for text in ["", "a", "a:", ":1", "::1:53", "a:65536", "a:-1", "a b:1"]:
        with pytest.raises(PluginError, match="is not HOST:PORT"):
            parse_address(text)


@pytest.mark.parametrize(
    ("decoded", "options"),
    [("sys.exit(0)", []), ("1", []), ("1, 'm.Pair'", []), ("1, 'integer'", ["--encode"])],
)
def test_a_faulty_decoder_is_named(ttcn, monkeypatch, decoded, options):
    names = {}
    text = f"""import sys
class Mine:
    module = "m"
    def decode(self, data): return {decoded}
    def encode(self, value, of): return value"""
    exec(text, names)
    monkeypatch.setattr(discovery, "load", lambda *_: names["Mine"])
    outcome = ttcn("decode", "sip", "m.ttcn", *options, files={"m.ttcn": SUITE % ""})
    assert outcome.status == 2 and "the decoder sip " in outcome.stderr, outcome


@pytest.mark.parametrize("module", [plugin_contract, testing])
def test_every_public_name_is_in_the_manual(module):
    page = (Path(__file__).parents[3] / "docs/reference/plugin-api.md").read_text()
    assert [each for each in module.__all__ if f"`{each}`" not in page] == []
