"""An .asn file. Whatever it holds, the module of its names is TTCN-3 with no syntax error."""

from pyttcn.dsl.modules.asn1 import stand_in
from pyttcn.dsl.parser.parsing import parse


def seeds():
    yield b"A-B { 0 4 } DEFINITIONS ::= BEGIN T ::= SEQUENCE { a U } value T ::= { a 1 } END"
    yield b"M DEFINITIONS ::= BEGIN IMPORTS a FROM N; -- x\nI ::= C.&id /* y */ b I ::= '0'H END"


def check(data):
    assert not parse(stand_in("a.asn", data.decode("latin-1"))).diagnostics
