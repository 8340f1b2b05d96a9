"""What reaches SIPmsg_PT. What is read fits its type, and can be written."""

from functools import cache
from pathlib import Path

from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.interpreter.compiler.build import build
from pyttcn.interpreter.plugin import DecodeError
from pyttcn.interpreter.plugins.validation import malformation
from pyttcn.interpreter.runtime.program import Program
from pyttcn.stdlib.titan.sip import reading, writing

_TYPES = Path(__file__).parents[1] / "stdlib/titan/ports/SIPmsg_Types.ttcn"
_NEEDED = b"v: SIP/2.0/UDP h;branch=z\r\nf: A <sip:a@b>;tag=1\r\nt: tel:+1\r\n"


@cache
def _message_types():
    return Program(build(Workspace([str(_TYPES)])), []).type("SIPmsg_Types.PDU_SIP").fields


def seeds():
    for lines in (
        b"m: <sip:a?b=c>;q=1, sip:d\r\nCSeq: 1 INVITE\r\no: a.b;c\r\nX-Lab-Mode: a;b=c",
        b'Warning: 399 a:1 "b"\r\nUser-Agent: a (b)\r\nCall-Info: <a:b>\r\nl: 0',
        b'WWW-Authenticate: Digest a="b"\r\nP-Asserted-Identity: tel:1;a, <urn:a:b>',
        b'm: <im:a@b;c?d=e>, <http://a/b>\r\nX-Lab-Mode: a;"b;c"',
    ):
        yield b"INVITE sip:a SIP/2.0\r\n" + _NEEDED + lines + b"\r\n\r\n"
        yield b"SIP/2.0 200 OK\r\n" + _NEEDED + lines + b"\r\n\r\n"


def check(data):
    try:
        lines, _ = reading.split(data)
        of = _message_types()["response" if reading.is_response(lines[0]) else "request"]
        message = reading.read_head(lines, of)
    except DecodeError:
        return
    assert not data.isascii() or not malformation(message, of)
    writing.write(message, of, writing.Style())
