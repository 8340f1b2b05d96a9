"""Lists of `GenericParam` (TS 34.229-3 clause 7.3.3.1)."""

import re
from collections.abc import Iterable

from pyttcn.stdlib.sip.codec.syntax import (
    QUOTED_RULE,
    SPACE_RULE,
    TOKEN_RULE,
    WORD_RULE,
    MalformedError,
    Record,
    Syntax,
    separated,
)

# generic-param = token [ EQUAL gen-value ]; Identity's info is a URI in brackets (RFC 8224)
_RULE = rf"({TOKEN_RULE})(?:{SPACE_RULE}={SPACE_RULE}({WORD_RULE}|{QUOTED_RULE}|<[!#-;=?-~]++>))?"
_match_parameter = re.compile(_RULE).match
_match_after_semicolon = re.compile(f"{SPACE_RULE};{SPACE_RULE}{_RULE}").match


def find(params: Iterable[Record] | None, name: str) -> str | None:
    """The value of the first parameter of that name: "" if it has none, None if it is absent."""
    for param in params or ():
        if param["id"] == name or param["id"].lower() == name.lower():
            value: str = param.get("paramValue", "")
            return value
    return None


def _read_one(text: str, position: int) -> tuple[Record, int]:
    found = _match_parameter(text, position)
    if found is None:
        raise MalformedError("expected a parameter", position)
    name, value = found.groups()
    return ({"id": name} if value is None else {"id": name, "paramValue": value}), found.end()


def _write_one(param: Record) -> str:
    return f"{param['id']}={param['paramValue']}" if "paramValue" in param else str(param["id"])


def read_parameters(text: str, position: int) -> tuple[list[Record] | None, int]:
    """*( SEMI generic-param )"""
    params = []
    while found := _match_after_semicolon(text, position):
        name, value = found.groups()
        params.append({"id": name} if value is None else {"id": name, "paramValue": value})
        position = found.end()
    return params or None, position


def write_parameters(params: Iterable[Record]) -> str:
    text = ""
    for param in params:
        if "paramValue" in param:
            text += f";{param['id']}={param['paramValue']}"
        else:
            text += f";{param['id']}"
    return text


PARAMETER = Syntax(_read_one, _write_one)
PARAMETERS = Syntax(read_parameters, write_parameters)
COMMA_PARAMETERS = separated(PARAMETER)
BARE_PARAMETERS = separated(PARAMETER, ";")
"""A list with nothing before its first parameter."""
