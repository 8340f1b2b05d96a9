"""Takes apart a control part that is only a list of `execute`, so that each can run by itself."""

from pyttcn.dsl.syntax import nodes as s
from pyttcn.interpreter.runtime.program import Program, Routine
from pyttcn.interpreter.session.execution import Execute, Session


def executions_in(session: Session, control: Routine) -> list[Execute] | None:
    """None if it does anything else: one test case may then depend on another."""
    statements = _statements(session.program, control)
    if not statements or not all(map(_is_plain_execute, statements)):
        return None
    return session.rehearse(control)


def _statements(program: Program, control: Routine) -> list[s.Node]:
    from pyttcn.dsl.parser.parsing import parse
    from pyttcn.dsl.syntax import definitions as d

    source = program.sources.get(control.place[0])
    for module in parse(source).modules if source else ():
        for each in module.definitions:
            if (
                isinstance(each, d.Routine)
                and control.name == f"{module.name.text}.{each.name.text}"
            ):
                return each.body.statements if each.body and not each.clauses else []
    return []


def _is_plain_execute(statement: s.Node) -> bool:
    """Its arguments call nothing, so it does not matter when they are evaluated."""
    if not isinstance(statement, s.Action) or statement.value is not None:
        return False
    execute = statement.target
    if not isinstance(execute, s.KeywordCall) or execute.name != "execute":
        return False
    calls = (
        each for each in execute.walk() if isinstance(each, s.Call | s.KeywordCall | s.Operated)
    )
    return all(each is execute or each is execute.arguments[0] for each in calls)
