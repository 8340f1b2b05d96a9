"""Reads the entries of each kind of section."""

from collections.abc import Callable

from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError, capped
from pyttcn.dsl.text.limits import MOST_ERRORS
from pyttcn.interpreter.configuration.files import Section, read_sections
from pyttcn.interpreter.configuration.macros import Macros
from pyttcn.interpreter.configuration.model import Assignment, Configuration, Execution, PortSetting
from pyttcn.interpreter.configuration.size_limits import TextLimit
from pyttcn.interpreter.configuration.tokens import ASSIGNMENTS, Cursor, Token, suggestion

_LEFT_ASIDE = ("LOGGING", "MAIN_CONTROLLER", "GROUPS", "COMPONENTS", "PROFILER")
_OPERATORS = (*ASSIGNMENTS, "&=")


def read_files(path: str, configuration: Configuration) -> None:
    size_limit = TextLimit()
    sections = read_sections(path, size_limit, configuration.sources)
    # A macro has its last value everywhere, even above its definition.
    macros = Macros(size_limit, configuration.macros)
    for section in sections:
        if section.name == "DEFINE":
            macros.define(Cursor(section.heading, section.tokens))
    errors: list[Diagnostic] = []
    for section in sections:
        try:
            _read(section, macros, configuration)
        except SourceError as error:
            errors += error.diagnostics
            if size_limit.is_spent or len(errors) > MOST_ERRORS:
                break
    if errors:
        raise SourceError(*dict.fromkeys(capped(errors)))


def _read(section: Section, macros: Macros, configuration: Configuration) -> None:
    name, heading, tokens = section
    if name in _ENTRIES:
        cursor = Cursor(heading, macros.expand(tokens, structures=name == "MODULE_PARAMETERS"))
        while cursor.has_entry():
            _ENTRIES[name](cursor, configuration)
    elif name in _LEFT_ASIDE:
        if name not in configuration.left_aside:
            configuration.left_aside.append(name)
    elif name == "EXTERNAL_COMMANDS":
        if tokens:
            configuration.warn_at(heading, "pyttcn never runs [EXTERNAL_COMMANDS]")
    elif name != "DEFINE":
        known = (*_ENTRIES, *_LEFT_ASIDE, "EXTERNAL_COMMANDS", "DEFINE", "INCLUDE")
        hint = suggestion(name, (*known, "ORDERED_INCLUDE"))
        raise heading.error(f"there is no section [{name}]{hint}")


def _module_parameter(cursor: Cursor, configuration: Configuration) -> None:
    target = parameter_name(cursor)
    operator = cursor.expect("':='", *_OPERATORS)
    value: list[Token] = []
    # Semicolons are optional, so a value ends where the next assignment begins.
    while cursor.peek().text not in ("", ";") and not _at_assignment(cursor):
        value += cursor.bracketed() if cursor.peek().text in ("{", "(", "[") else [cursor.next()]
    if not value:
        raise operator.error("expected a value after this")
    configuration.assignments.append(Assignment(target, operator, value))


def parameter_name(cursor: Cursor) -> list[Token]:
    """`[(Module | "*") "."] name {"." field | "[" index "]"}`"""
    first = cursor.position
    if cursor.take("*"):
        cursor.expect("'.'", ".")
    cursor.expect("the name of a module parameter", "name")
    while cursor.peek().text in (".", "["):
        if cursor.take("."):
            cursor.expect("a name", "name")
        else:
            cursor.bracketed()
    return cursor.tokens[first : cursor.position]


def _at_assignment(cursor: Cursor) -> bool:
    start = cursor.position
    if cursor.peek().kind != "name" and cursor.peek().text + cursor.peek(1).text != "*.":
        return False
    if cursor.tokens[start - 1].text == ".":  # Within a name that was looked at before.
        return False
    parameter_name(cursor)
    found = cursor.peek().text in _OPERATORS
    cursor.position = start
    return found


def _port_parameter(cursor: Cursor, configuration: Configuration) -> None:
    shape = "as in system.sip.name"
    component = cursor.expect(f"a component, {shape}", "name", "string", "number", "*")
    cursor.expect(f"'.' and a port, {shape}", ".")
    port_token = cursor.expect(f"a port, {shape}", "name", "*")
    port = port_token.text
    while cursor.peek().text == "[":
        port += f"[{_index(cursor.bracketed())}]"
    cursor.expect(f"'.' and a parameter, {shape}", ".")
    name = cursor.expect(f"a parameter, {shape}", "name").text
    cursor.expect("':='", *ASSIGNMENTS)
    parts = [cursor.expect("a string in quotes", "string", "number")]
    while cursor.take("&"):
        parts.append(cursor.expect("a string in quotes", "string"))
    value = "".join(each.value for each in parts)
    entry = PortSetting(component.value, port, name, value, component, port_token)
    configuration.port_entries.append(entry)


def _index(bracketed: list[Token]) -> str:
    tokens = bracketed[1:-1]
    if not tokens:
        raise bracketed[-1].unexpected("an index")
    if len(tokens) == 1 and tokens[0].text.isdecimal():
        return tokens[0].text
    from pyttcn.interpreter.configuration.notation import constant_integer

    return str(constant_integer(tokens))


def _execution(cursor: Cursor, configuration: Configuration) -> None:
    module = cursor.expect("the name of a module", "name")
    name = "control"
    if cursor.take("."):
        name = cursor.expect("a test case, 'control' or '*'", "name", "*").text
    place, line = module.source.place(module.start), module.source.line_at(module.start)
    configuration.execute.append(Execution(module.text, name, place, line))


def _setting(cursor: Cursor, configuration: Configuration) -> None:
    name = cursor.expect("the name of a setting", "name")
    operator = cursor.expect("':='", *ASSIGNMENTS)
    if cursor.peek(1).text in ASSIGNMENTS:
        raise operator.error("expected a value after this")
    value = "".join(token.value for token in cursor.word("a string, a number or a name"))
    configuration.settings[name.text] = value
    configuration.setting_names[name.text] = name


_ENTRIES: dict[str, Callable[[Cursor, Configuration], None]] = {
    "MODULE_PARAMETERS": _module_parameter,
    "TESTPORT_PARAMETERS": _port_parameter,
    "EXECUTE": _execution,
    "PYTTCN": _setting,
}
