"""Labels are unique (clause 19.7), and a function with a result returns one (clause 19.10)."""

import re

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.resolution.scope import Scope
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol

_ENDINGS = (
    *("self.stop", "self.kill", "self.stop_testcase", "component.stop", "component.kill"),
    "unsupported",
)
_has_label = re.compile(r"label(?<!\wlabel)\b").search


def check(scope: Scope, routine: Symbol) -> None:
    assert routine.body
    text = scope.module.source.text
    if routine.type is t.NOTHING and not _has_label(text, routine.node.start, routine.node.end):
        return
    labels: set[str] = set()
    returns = jumps = False
    for node in routine.body.walk():
        if isinstance(node, c.Label):
            if node.name in labels:
                _report_label(scope, routine, node)
            labels.add(node.name)
        jumps = jumps or isinstance(node, c.Goto)
        returns = returns or isinstance(node, c.Return)
        returns = returns or (isinstance(node, c.Primitive) and build.is_primitive(node, *_ENDINGS))
    # Whether every way through returns is left to the run time, which knows the way taken.
    if routine.type not in (t.NOTHING, t.FAULTY) and not returns:
        message = f"{routine} returns {routine.type}, but has no return"
        if jumps:
            scope.report_unless_titan(Difference.LOOSE_LABELS, routine.name_node, message)
        else:
            scope.report(routine.name_node, message)


def _report_label(scope: Scope, routine: Symbol, label: c.Label) -> None:
    assert routine.body
    around = (e for e in routine.body.walk() if isinstance(e, c.Block) and _holds(e, label.name))
    message = f"{routine} already has a label {label.name}"
    if any(sum(_is_label(e, label.name) for e in block.walk()) > 1 for block in around):
        scope.report(label, message)
    else:
        scope.report_unless_titan(Difference.LOOSE_LABELS, label, message)


def _holds(block: c.Block, label: str) -> bool:
    return any(_is_label(each, label) for each in block.statements)


def _is_label(node: object, name: str) -> bool:
    return isinstance(node, c.Label) and node.name == name
