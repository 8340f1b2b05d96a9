"""The parameters of the call that the cursor is in."""

from itertools import pairwise

from lsprotocol import types as lsp

from pyttcn.dsl.editing.descriptions import comment, heading, written
from pyttcn.dsl.semantics.symbols import ROUTINES, Symbol
from pyttcn.dsl.syntax import nodes as s
from pyttcn.lsp.documents import Documents
from pyttcn.lsp.targets import cursor_at, locate


def signature_help(
    documents: Documents, asked: lsp.SignatureHelpParams
) -> lsp.SignatureHelp | None:
    analysis, offset = locate(documents, asked)
    cursor = cursor_at(analysis, offset)
    if cursor and not cursor.path:
        cursor = cursor_at(analysis, cursor.start_of_operand)
    for argument, call in pairwise(cursor.path if cursor else []):
        if cursor and isinstance(argument, s.Argument) and isinstance(call, s.Call):
            callee = cursor.symbol_named(call.callee)
            if callee and callee.kind in (*ROUTINES, "template"):
                return _help(callee, call, argument)
    return None


def _help(callee: Symbol, call: s.Call, argument: s.Argument) -> lsp.SignatureHelp:
    names = [each.name for each in callee.parameters]
    active = call.arguments.index(argument)
    if argument.name and argument.name.text in names:
        active = names.index(argument.name.text)
    signature = lsp.SignatureInformation(
        label=heading(callee),
        documentation=comment(callee) or None,
        parameters=[
            lsp.ParameterInformation(written(callee.module, e.node)) for e in callee.parameters
        ],
    )
    return lsp.SignatureHelp([signature], active_signature=0, active_parameter=active)
