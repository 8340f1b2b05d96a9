"""Any bytes, as a configuration and `-p` values, set parameters or are refused with a reason."""

import ast
import os
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from unittest.mock import patch

from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.reading import decode
from pyttcn.interpreter.compiler.build import build
from pyttcn.interpreter.configuration import files, parameter_values, read_configuration
from pyttcn.interpreter.configuration.settings import Settings, configured
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.events import Events
from pyttcn.interpreter.runtime.program import Program
from pyttcn.interpreter.session.execution import Session
from pyttcn.interpreter.values.printing import show

_ROOT = Path(__file__).parents[2]
_TYPES = """
type integer Port (1 .. 65535);
type record Peer { Port port_number, charstring host optional }
type set of Peer Peers;
type record of integer Numbers;
type record length(2 .. 3) of integer Few;
type integer Pair[1 .. 2];
type enumerated Transport { udp, tcp, other(5 .. 9) }
type union Choice { @default integer n, Peer p }
type map from charstring to integer Table;
type record Tree { record of Tree below optional, bitstring bits optional }
"""
_PARAMETERS = (
    'integer i := 4;float f := 1.5;boolean b;charstring s := "old";universal charstring u;'
    "octetstring o := '01'O;hexstring h;verdicttype v;objid oid;Transport transport := udp;"
    'Peer peer := { 1, "a" };Peers peers;Numbers numbers := { 1, 2, 3 };Few few;'
    "Pair pair := { 7, 8 };Choice choice := { n := 1 };Table table;Tree tree"
).split(";")
WORDS = [
    each.encode()
    for each in """[DEFINE] [MODULE_PARAMETERS] [ORDERED_INCLUDE]"a" [INCLUDE]"a" [PYTTCN] := &=
    ${A,integer} ${A,float} $A t_ tree below bits other( omit ifpresent length( pattern" infinity
    permutation( superset( complement( char( not_a_number .. '1?*'B""".split()
] + [b"\n-p "]


def seeds() -> Iterable[bytes]:
    for path in sorted(_ROOT.glob("examples/*/*.cfg")):
        yield path.read_bytes()[:1000]
    for path in sorted(_ROOT.glob("tests/interpreter/configuration/test_*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            text = node.value if isinstance(node, ast.Constant) else None
            if isinstance(text, str) and "=" in text:
                heading = "[MODULE_PARAMETERS]\n" if ":=" in text else "\n-p "
                yield (text if text.lstrip()[0] == "[" else heading + text).encode()


@cache
def _parameters():
    lines = [_TYPES]
    for each in _PARAMETERS:
        of, _, name = each.partition(" := ")[0].rpartition(" ")
        lines += f"modulepar {each};", f"modulepar template {of} t_{name};" * (of != "Table")
    workspace = Workspace(["M.ttcn"], texts={"M.ttcn": "\n".join(lines)})
    program = Program(build(workspace), [each.source for each in workspace.files])
    session = Session(program, Settings(), Events())
    assert session.prepare([])
    return session.parameters()


def check(data: bytes) -> None:
    """What follows a line end and `-p ` is a value on the command line."""
    content, *overrides = data.split(b"\n-p ")
    parameters = _parameters()
    # Every included file has the text's second half, so none of this machine's is read.
    texts = {True: content, False: content[len(content) // 2 :]}
    with (
        patch.object(files, "read_text", lambda path: decode(texts[path == "a.cfg"], path)),
        patch.object(os.path, "isfile", lambda path: "\0" not in path),
        suppress(UsageError),
    ):
        try:
            configuration = read_configuration("a.cfg")
            configured(Settings(), configuration)
            values = parameter_values(configuration, list(map(os.fsdecode, overrides)), parameters)
        except SourceError as error:
            assert all(each.message and each.place.line > 0 for each in error.diagnostics)
            return
        for each in parameters:
            if each.full_name in values:
                assert show(values[each.full_name], each.type)
