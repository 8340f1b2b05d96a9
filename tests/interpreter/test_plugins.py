"""A plug-in's mistake ends one test case as an error, and names the plug-in."""

from types import SimpleNamespace

import pytest

from pyttcn.interpreter import discovery
from pyttcn.interpreter.plugin import Adapter, Codec, DecodeError, PluginError

SOURCE = """
type integer Digit (0 .. 9) with { encode "Mine" }
type port Wire message { inout integer, Digit } with { extension "adapter mine" }
type component Node { port Wire p }
external function f_outside(integer p_number, out integer p_half) return Digit;

testcase tc_plugin() runs on Node system Node { var integer v; var Digit v_digit; %s }
testcase tc_next() runs on Node { setverdict(pass) }
"""


@pytest.fixture
def result(ttcn, monkeypatch):
    """Runs the statements with one plug-in installed; gives their verdict and reason."""

    def run(group, plugin, statements):
        monkeypatch.setattr(discovery, "load", lambda kind, _: plugin if kind == group else None)
        outcome = ttcn("run", "m.ttcn", "--simulate", files={"m.ttcn": SOURCE % statements})
        assert outcome.verdicts["m.tc_next"] == "pass", outcome
        assert "Traceback" not in outcome.stdout + outcome.stderr
        return outcome.verdicts["m.tc_plugin"], outcome.reasons["m.tc_plugin"]

    return run


def broken(*_):
    raise KeyError("oops")


def refusing(*_):
    raise PluginError("in my own words")


def test_an_external_function_gives_a_result_and_an_out_value(result):
    def f_outside(number, half):
        half.value = number // 2
        return number + 1

    statements = "if (f_outside(6, v) == 7 and v == 3) { setverdict(pass) }"
    assert result("functions", SimpleNamespace(f_outside=f_outside), statements)[0] == "pass"


@pytest.mark.parametrize(
    ("function", "phrase"),
    [
        (broken, "the external function m.f_outside raised KeyError"),
        (refusing, "in my own words"),
        (lambda *_: "seven", "gave a wrong value"),
        (lambda *_: None, "gave a wrong value"),
        (lambda *_: True, "gave a wrong value"),
        (lambda *_: 10, "10"),
        (lambda: 1, "raised TypeError"),
    ],
)
def test_a_faulty_external_function(result, function, phrase):
    statements = "v_digit := f_outside(1, v); setverdict(pass)"
    verdict, reason = result("functions", SimpleNamespace(f_outside=function), statements)
    assert verdict == "error"
    assert phrase in reason


class Echo(Adapter):
    def send(self, value, of, to):
        self.port.environment.clock.call_later(1.0, lambda: self.answer(value))

    def answer(self, value):
        self.port.deliver(value, "m.Digit")


EXCHANGE = "map(self:p, system:p); p.send(1); expect p.receive(Digit:1) after 1.0"


def test_an_adapter_answers_later(result):
    assert result("adapters", Echo, EXCHANGE)[0] == "pass"


@pytest.mark.parametrize("method", ["__init__", "map", "send", "answer", "unmap"])
def test_an_adapter_that_raises(result, method):
    verdict, reason = result("adapters", type("Faulty", (Echo,), {method: broken}), EXCHANGE)
    assert verdict == "error"
    assert "raised KeyError at" in reason
    assert "test_plugins.py" in reason


def test_an_adapter_that_delivers_the_wrong_type(result):
    wrong = type("Wrong", (Echo,), {"answer": lambda self, _: Echo.answer(self, "one")})
    verdict, reason = result("adapters", wrong, EXCHANGE)
    assert verdict == "error"
    assert "the adapter mine delivered a wrong value" in reason


def test_an_adapter_that_is_not_installed(result):
    assert "there is no adapter mine" in result("adapters", None, EXCHANGE)[1]


class OneOctet(Codec):
    def encode(self, value, of):
        return bytes([value])

    def decode(self, data, of):
        if data[0] > 9:
            raise DecodeError("no digit")
        return data[0], 1


ROUND_TRIP = """var octetstring v_data := encvalue_o(Digit:7) & 'FF'O;
    if (decvalue_o(v_data, v_digit) == 0 and v_digit == 7 and decvalue_o(v_data, v_digit) == 1) {
      setverdict(pass)
    }"""


def test_a_codec_encodes_decodes_and_refuses(result):
    assert result("codecs", OneOctet, ROUND_TRIP)[0] == "pass"


@pytest.mark.parametrize("method", ["encode", "decode"])
def test_a_codec_that_raises(result, method):
    verdict, reason = result("codecs", type("Faulty", (OneOctet,), {method: broken}), ROUND_TRIP)
    assert verdict == "error"
    assert "raised KeyError" in reason
