"""Labels are unique (clause 19.7), and a function with a result returns one (clause 19.10)."""

import re

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.resolution.scope import Scope
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol

_ENDINGS = ("self.stop", "self.kill", "self.stop_testcase", "component.stop", "component.kill")
_has_label = re.compile(r"label(?<!\wlabel)\b").search


def check(scope: Scope, routine: Symbol) -> None:
    assert routine.body
    text = scope.module.source.text
    if routine.type is t.NOTHING and not _has_label(text, routine.node.start, routine.node.end):
        return
    labels: set[str] = set()
    returns = False
    for node in routine.body.walk():
        if isinstance(node, c.Label):
            if node.name in labels:
                scope.report(node, f"{routine} already has a label {node.name}")
            labels.add(node.name)
        returns = returns or isinstance(node, c.Return)
        returns = returns or (isinstance(node, c.Primitive) and build.is_primitive(node, *_ENDINGS))
    # Whether every way through returns is left to the run time, which knows the way taken.
    if routine.type not in (t.NOTHING, t.FAULTY) and not returns:
        scope.report(routine.name_node, f"{routine} returns {routine.type}, but has no return")
