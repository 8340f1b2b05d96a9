"""The condition of a breakpoint, which is checked and compiled in the scope of its statement."""

from collections.abc import Callable

from pyttcn.dsl.checker.types import coercion
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.interpreter.debugger.fragments import Fragment, compile_fragment
from pyttcn.interpreter.debugger.frames import Call
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.frontends.repl.namespace import Namespace
from pyttcn.interpreter.frontends.repl.statements import checking, expression_of, scope_in_call


class Condition:
    def __init__(self, text: str, node: s.Node, namespace: Callable[[], Namespace]) -> None:
        """It outlives a reload, and so asks for the namespace each time."""
        self._text, self._node, self._namespace = text, node, namespace
        self._compiled: dict[tuple[object, ...], Fragment] = {}

    def __str__(self) -> str:
        return self._text

    def compiled_for(self, call: Call) -> Fragment:
        namespace = self._namespace()
        module, routine = namespace.definitions.module, call.point and call.point.routine
        key = (module, routine, *namespace.variables, *call.holders)
        if key not in self._compiled:
            scope, value = scope_in_call(module, namespace.variables, call), None
            with checking(scope):
                node = expression_of(scope, self._node, "a condition")
                value = coercion.value(scope, node, t.BOOLEAN, "the condition")
            available = scope.names.values()
            self._compiled[key] = compile_fragment(namespace.program, module, available, [], value)
        return self._compiled[key]

    def holds(self, call: Call) -> bool:
        try:
            code = self.compiled_for(call)
        except SourceError as error:
            raise RunError(error.diagnostics[0].message) from None
        return bool(code.run(self._namespace().variables | call.holders))
