"""The operations of Titan's that need more than values: `string2ttcn`, `match` and `done`."""

from functools import partial
from types import SimpleNamespace
from typing import Any, NamedTuple, NoReturn

from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.source import Source
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.predefined.titan_values import titan_matches
from pyttcn.interpreter.runtime.component import Behaviour, Component, current_component
from pyttcn.interpreter.runtime.operations import any_from
from pyttcn.interpreter.runtime.snapshot import Site
from pyttcn.interpreter.runtime.verdicts import noted_match
from pyttcn.interpreter.values.matching import matches
from pyttcn.interpreter.values.specific import is_plain
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import Unbound, bound
from pyttcn.interpreter.values.updates import patched


def string2ttcn(text: str, cell: Any, of: Type, is_template: bool) -> None:
    """The notation is that of a configuration, so what the text leaves out stays as it was."""
    from pyttcn.interpreter.configuration.expressions import located, parsed
    from pyttcn.interpreter.configuration.names import Names
    from pyttcn.interpreter.configuration.notation import Notation
    from pyttcn.interpreter.configuration.templates import TemplateNotation
    from pyttcn.interpreter.configuration.tokens import tokenize

    try:
        if not (tokens := tokenize(Source("string2ttcn", str(text)))):
            raise RunError("string2ttcn: the text is empty")
        expression, names = parsed(tokens), Names(())
        names.has_quadruples = True
        written = expression.source.text
        notation = TemplateNotation(names, written) if is_template else Notation(names)
        with located(expression):
            cell[0] = patched(cell[0], notation.change(expression.node, of), of, is_template)
    except SourceError as error:
        first = error.diagnostics[0]
        place = f"line {first.place.line}, column {first.place.column}"
        raise RunError(f"string2ttcn: at {place} of the text: {first.message}") from None


def unsupported(reason: str) -> NoReturn:
    """Like an unset parameter, a template that holds this fails only the test cases that use it."""
    Unbound(reason).refuse()


def require_runs_on(me: Component, of: Type) -> None:
    if not of.definitions <= me.type.definitions:
        # The call may be in a template, and then fails only the test cases that use it.
        Unbound(f"this function runs on {of.short_name}, which {me} is not").refuse()


def once_checked(_: None, result: Any) -> Any:
    return result


def titan_noted_match(me: Component, site: Site, value: Any, template: Any, of: Type) -> bool:
    if is_plain(value):
        return noted_match(me, site, value, bound(template), of)
    return titan_matches(value, template, of)


class _Result(NamedTuple):
    value: Any
    type: Type


def keeping_result(behaviour: Behaviour, of: Type) -> Behaviour:
    """A value carries no type, and `done` must know that of the result."""
    function = behaviour.function
    return behaviour._replace(function=lambda *arguments: _Result(function(*arguments), of))


def done_with(component: Component, site: Site, template: Any, of: Type) -> bool:
    result = component.result if component.done(site) and component.has_returned else None
    if not (isinstance(result, _Result) and result.type is of):
        return False
    current_component().call_result = result.value
    return matches(result.value, template, of)


def any_done_with(array: list[Any], of: Type, index: Any, *wanted: Any) -> bool:
    return any_from(_asked(array), of, index, "done", *wanted)


def _asked(part: Any) -> Any:
    if isinstance(part, Component):
        return SimpleNamespace(done=partial(done_with, part))
    return list(map(_asked, part)) if isinstance(part, list) else part
