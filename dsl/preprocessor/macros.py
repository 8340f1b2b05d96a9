"""Defines and expands macros, by the rules of ISO C clause 6.10.3.

Real suites also use two forms of GNU C: a named rest, `rest...`, and `, ## rest`, which drops the
comma if the rest is empty.
"""

from typing import NamedTuple

from pyttcn.dsl.preprocessor.size_limits import SizeLimit
from pyttcn.dsl.preprocessor.tokens import Token, read_line, spelling, trimmed, without_blanks
from pyttcn.dsl.text.source import Source

_DEEPEST = 100


class _Macro(NamedTuple):
    parameters: list[str] | None
    rest: str | None
    """The parameter that takes all remaining arguments."""
    body: list[Token]


class Macros:
    def __init__(self, size_limit: SizeLimit) -> None:
        self._defined: dict[str, _Macro] = {}
        self._size_limit = size_limit

    def __contains__(self, name: str) -> bool:
        return name in self._defined

    def define(self, name: Token, text: list[Token]) -> None:
        """`text` is what follows the name in `#define`."""
        parameters = rest = None
        if text and text[0].text == "(":
            end = next((index for index, token in enumerate(text) if token.text == ")"), None)
            if end is None:
                raise text[0].error(f"the parameters of macro {name.text} have no ')'")
            parameters, rest = _parameters(without_blanks(text[1:end]))
            text = text[end + 1 :]
        self._defined[name.text] = _Macro(parameters, rest, _body(trimmed(text), parameters))

    def undefine(self, name: str) -> None:
        self._defined.pop(name, None)

    def expand(self, tokens: list[Token], depth: int = 0) -> list[Token]:
        done: list[Token] = []
        pending = tokens[::-1]
        while pending:
            token = pending.pop()
            macro = self._defined.get(token.text)
            if macro is None or token.text in token.hidden:
                done.append(token)
            elif macro.parameters is None:
                pending += reversed(self._replacement(token, macro, {}, depth))
            elif next((each.text for each in reversed(pending) if not each.blank), "") == "(":
                arguments = _take_arguments(token, macro.parameters, bool(macro.rest), pending)
                pending += reversed(self._replacement(token, macro, arguments, depth))
            else:
                done.append(token)
        return done

    def _replacement(
        self, call: Token, macro: _Macro, arguments: dict[str, list[Token]], depth: int
    ) -> list[Token]:
        if depth > _DEEPEST or len(call.hidden) > _DEEPEST:
            raise call.error(f"macro calls are nested too deeply: the limit is {_DEEPEST} levels")
        self._size_limit.spend(call, 1 + len(macro.body) + sum(map(len, arguments.values())), 0)
        made: list[Token] = []
        texts = ["", *(token.text for token in macro.body), ""]
        for before, token, after in zip(texts, macro.body, texts[2:], strict=False):
            if token.text == "##" or (token.text == "#" and after in arguments):
                continue
            pastes = before == "##"
            if pastes and token.text == macro.rest and made[-1].text == ",":
                piece, pastes = arguments[token.text], False
                del made[len(made) - (not piece) :]
            elif token.text not in arguments:
                piece = [Token(token.kind, token.text, call.source, call.offset)]
            elif before == "#":
                piece = [call._replace(kind="string", text=_quoted(arguments[token.text]))]
            elif "##" in (before, after):
                piece = arguments[token.text] or [call._replace(kind="space", text="")]
            else:
                piece = self.expand(arguments[token.text], depth + 1)
            if pastes:
                piece = [*_pasted(call, made.pop(), piece[0]), *piece[1:]]
            self._size_limit.spend(call, max(len(piece) - 1, 0), sum(len(e.text) for e in piece))
            made += piece
        hidden = {each: each | call.hidden | {call.text} for each in {e.hidden for e in made}}
        self._size_limit.spend(call, sum(map(len, hidden.values())) // 4, 0)  # For their memory.
        return [Token(*token[:4], hidden[token.hidden]) for token in made]


def _parameters(tokens: list[Token]) -> tuple[list[str], str | None]:
    variadic = bool(tokens) and tokens[-1].text == "..."
    if variadic:
        *tokens, dots = tokens
        if not tokens or tokens[-1].text == ",":
            tokens.append(dots._replace(kind="name", text="__VA_ARGS__"))
    names: dict[str, None] = {}
    for index, token in enumerate(tokens):
        if index % 2:
            if token.text != "," or index == len(tokens) - 1:
                raise token.error("expected parameter names with commas between them")
        elif token.kind != "name" or token.text in names:
            raise token.error("expected a new parameter name")
        else:
            names[token.text] = None
    return list(names), list(names)[-1] if variadic else None


def _body(tokens: list[Token], parameters: list[str] | None) -> list[Token]:
    """Without the spaces beside `##` and after `#`."""
    for token in tokens[:1] + tokens[-1:]:
        if token.text == "##":
            raise token.error("'##' needs something to join on each side")
    texts = ["", *(token.text for token in tokens), ""]
    body = []
    for before, token, after in zip(texts, tokens, texts[2:], strict=False):
        quotes = before == "#" and after in (parameters or ())
        if not (token.blank and ("##" in (before, after) or quotes)):
            body.append(token)
    return body


def _take_arguments(
    call: Token, parameters: list[str], variadic: bool, pending: list[Token]
) -> dict[str, list[Token]]:
    while pending.pop().blank:
        pass
    arguments: list[list[Token]] = [[]]
    depth = 0
    while pending:
        token = pending.pop()
        depth += (token.text == "(") - (token.text == ")")
        if depth < 0:
            break
        if token.text == "," and not depth and not (variadic and len(arguments) == len(parameters)):
            arguments.append([])
        else:
            arguments[-1].append(token)
    else:
        raise call.error(f"the arguments of macro {call.text} have no ')'")
    arguments = [trimmed(argument) for argument in arguments]
    if variadic and len(arguments) == len(parameters) - 1:
        arguments.append([])
    if not parameters and arguments == [[]]:
        return {}
    if len(arguments) != len(parameters):
        expected = "1 argument" if len(parameters) == 1 else f"{len(parameters)} arguments"
        raise call.error(f"macro {call.text} takes {expected}, not {len(arguments)}")
    return dict(zip(parameters, arguments, strict=True))


def _quoted(tokens: list[Token]) -> str:
    return '"' + spelling(tokens).replace("\\", "\\\\").replace('"', '\\"') + '"'


def _pasted(call: Token, left: Token, right: Token) -> list[Token]:
    text = left.text + right.text
    if not text or "/*" in text:
        return [left, right]
    tokens, _ = read_line(Source(call.source.path, text), 0)
    return [token._replace(source=call.source, offset=call.offset) for token in tokens]
