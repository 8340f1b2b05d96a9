"""A value that a plug-in finds written in TTCN-3 notation, such as the default in a variant."""

from collections.abc import Sequence
from typing import Any

from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.source import Source
from pyttcn.interpreter.configuration.expressions import located, parsed
from pyttcn.interpreter.configuration.model import Parameter
from pyttcn.interpreter.configuration.names import Names
from pyttcn.interpreter.configuration.notation import Notation, with_omissions
from pyttcn.interpreter.configuration.tokens import Token
from pyttcn.interpreter.plugins.contract import PluginError
from pyttcn.interpreter.values.specific import value_of
from pyttcn.interpreter.values.subtypes import violation
from pyttcn.interpreter.values.types import Type


def read_value(text: str, of: Type, constants: Sequence[Parameter]) -> Any:
    if not text.strip():
        raise PluginError("there is no value")
    try:
        expression = parsed([Token("symbol", text, Source("value", text), 0, len(text))])
        with located(expression):
            value = Notation(Names(constants)).value(expression.node, of)
            value = value_of(with_omissions(value, of), of)
    except SourceError as error:
        raise PluginError(error.diagnostics[0].message) from None
    if reason := violation(value, of):
        raise PluginError(reason)
    return value
