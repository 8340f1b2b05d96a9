"""Under --loopback, a message whose encoding is text goes through its codec."""

import pytest

PLUGIN = """
from pyttcn.interpreter.plugin import Codec, DecodeError, PluginError, TextCodec

class Shout(TextCodec):
    def encode_text(self, value, of, info=""):
        if value == "unsayable":
            raise PluginError("that cannot be said")
        return f"{value.upper()}!{info}"

    def decode_text(self, text, of):
        if text == "!":
            raise DecodeError("nothing was said")
        return text[: text.index("!")], text.index("!") + 1

class Binary(Codec):
    def encode(self, value, of):
        raise PluginError("it was asked")

    def decode(self, data, of):
        raise PluginError("it was asked")
"""
SCRIPT = """
type universal charstring Word with {{ encode "Shout" }}
type universal charstring Both with {{ encode "Shout"; encode "Binary" }}
type universal charstring Plain with {{ encode "Binary" }}
type universal charstring Raw;
type port P message {{ inout all }}
type component C {{ port P p }}
testcase tc() runs on C system C {{
  var Raw raw; var Word word; var universal charstring text;
  map(self:p, system:p);
  {}
}}
"""


def run(ttcn, statements):
    files = {"a.ttcn": SCRIPT.format(statements), "shout.py": PLUGIN}
    files["ttcn.cfg"] = '[PYTTCN]\nplugin := "shout.py"'
    return ttcn("run", "a.ttcn", "-c", "ttcn.cfg", "--simulate", "--loopback", files=files)


@pytest.mark.parametrize(
    "statements",
    [
        'p.send(Word:"é"); expect p.receive(Word:"É")',
        'p.send(Word:"a"); expect p.receive(Raw:"A!"); expect no p.receive during 1.0',
        'p.send(Word:"a"); p.trigger(Raw:?) -> value raw; if (raw == "A!") { setverdict(pass) }',
        'p.send(Word:"a"); p.check(receive(Raw:"A!")); expect p.receive(Word:"A")',
        'p.send(Word:"a"); alt { [] p.receive(Raw:"A") {} [] p.receive(Word:?) {setverdict(pass)}}',
        'p.send(Word:""); alt { [] p.receive(Word:?) {} [] p.receive(Raw:"!") {setverdict(pass)} }',
        'p.send(Plain:"a"); alt { [] p.receive(Raw:?) {} [] p.receive {setverdict(pass)} }',
        'p.send(Both:"a"); expect p.receive(Both:"a")',
        'p.setencode(Both, "Shout"); p.send(Both:"a"); expect p.receive(Both:"A")',
        'self.setencode(Both, "Shout"); p.send(Both:"a"); expect p.receive(Raw:"A!")',
        'if (encvalue_unichar(Word:"é", "UTF-16", "?") == "É!?") { setverdict(pass) }',
        "if (encvalue_o(Word:\"é\") == 'C38921'O) { setverdict(pass) }",
        'text := "é!é"; decvalue_unichar(text, word); if (text == "é") { setverdict(pass) }',
        "var octetstring o := 'C3892121'O; decvalue_o(o, word); if (o == '21'O) {setverdict(pass)}",
    ],
)
def test_passes(ttcn, statements):
    outcome = run(ttcn, statements)
    assert outcome.status == 0, outcome.stdout + outcome.stderr


def test_what_cannot_be_encoded_is_an_error(ttcn):
    outcome = run(ttcn, 'p.send(Word:"unsayable"); setverdict(pass)')
    assert outcome.verdicts == {"a.tc": "error"}
    assert "that cannot be said" in outcome.reasons["a.tc"]
