"""The grammars of header elements that are more than a token, a number or an address."""

import re

from pyttcn.stdlib.sip.codec.parameters import COMMA_PARAMETERS, read_parameters, write_parameters
from pyttcn.stdlib.sip.codec.syntax import (
    DIGITS_RULE,
    NUMBER,
    QUOTED_RULE,
    SPACE_RULE,
    TOKEN,
    TOKEN_RULE,
    VISIBLE,
    MalformedError,
    Record,
    Syntax,
    after,
    lexeme,
    quote,
    record,
    unless_ended,
    unquote,
)
from pyttcn.stdlib.sip.codec.uris import HOST_RULE, host_port, write_host_port

_SLASH = f"{SPACE_RULE}/{SPACE_RULE}"

# m-type SLASH m-subtype
MEDIA_TYPE = lexeme(
    "a media type", TOKEN_RULE + _SLASH + TOKEN_RULE, lambda text: "".join(text.split())
)
# LAQUOT absoluteURI RAQUOT
BRACKETED_URL = lexeme(
    "a URI between < and >", r"<[!#-;=?-~]++>", lambda text: text[1:-1], "<{}>".format
)
# callid = word [ "@" word ], up to the delimiter behind it
CALL_ID = lexeme("a Call-ID", r"[!-+\--:<-~]++")
# 1*DIGIT [ "." *DIGIT ]
DECIMAL = lexeme("a number", r"[0-9]++(?:\.[0-9]*+)?|\.[0-9]++")
# warning-value = warn-code SP warn-agent SP warn-text
WARNING = record(
    warnCode=NUMBER,
    warnAgent=after(" ", VISIBLE),
    warnText=after(" ", lexeme("a quoted string", QUOTED_RULE, unquote, quote)),
)

# via-parm = protocol-name SLASH protocol-version SLASH transport LWS host [ COLON port ] ...
_match_via = re.compile(
    rf"({TOKEN_RULE}){_SLASH}({TOKEN_RULE}){_SLASH}({TOKEN_RULE})[ \t]++"
    rf"{HOST_RULE}(?:{SPACE_RULE}:{SPACE_RULE}({DIGITS_RULE}))?"
).match


def _read_via(text: str, position: int) -> tuple[Record, int]:
    found = _match_via(text, position)
    if found is None:
        raise MalformedError("expected a protocol and a host", position)
    name, version, transport, host, ipv6, port = found.groups()
    via: Record = {
        "sentProtocol": {"protocolName": name, "protocolVersion": version, "transport": transport},
        "sentBy": host_port(host or ipv6, port),
    }
    params, position = read_parameters(text, found.end())
    if params:
        via["viaParams"] = params
    return via, position


def _write_via(via: Record) -> str:
    protocol = via["sentProtocol"]
    return (
        f"{protocol['protocolName']}/{protocol['protocolVersion']}/{protocol['transport']} "
        f"{write_host_port(via['sentBy'])}{write_parameters(via.get('viaParams', ()))}"
    )


VIA = Syntax(_read_via, _write_via)

_match_comment_start = re.compile(rf"{SPACE_RULE}\(").match
_comment_marks = re.compile(r"\\.|[()]").finditer


def _read_comment(text: str, position: int) -> tuple[str | None, int]:
    """[ LPAREN *(ctext / quoted-pair / comment) RPAREN ]"""
    start = _match_comment_start(text, position)
    if start is None:
        return None, position
    depth = 1
    for mark in _comment_marks(text, start.end()):
        depth += (mark[0] == "(") - (mark[0] == ")")
        if depth == 0:
            return text[start.end() : mark.start()], mark.end()
    raise MalformedError("a comment that is not closed", start.end() - 1)


COMMENT = Syntax(_read_comment, " ({})".format)

# token68 (RFC 7235), with nothing behind it
_match_token68 = re.compile(r"[ \t]++([A-Za-z0-9._~+/-]++=*+)\Z").match
_AUTH_PARAMETERS = after(" ", COMMA_PARAMETERS)
_OTHER_AUTH = record(authScheme=TOKEN, authParams=unless_ended(_AUTH_PARAMETERS))


def _authentication(digest: str, other: str) -> Syntax:
    """("Digest" LWS auth-param *(COMMA auth-param)) / other, as a union of these two names."""

    def read(text: str, start: int) -> tuple[Record, int]:
        scheme, position = TOKEN.read(text, start)
        if scheme.lower() == "digest":
            params, position = _AUTH_PARAMETERS.read(text, position)
            return {digest: params}, position
        if found := _match_token68(text, position):
            return {other: {"authScheme": scheme, "authParams": [{"id": found[1]}]}}, found.end()
        value, position = _OTHER_AUTH.read(text, start)
        return {other: value}, position

    def write(value: Record) -> str:
        if digest in value:
            return "Digest" + _AUTH_PARAMETERS.write(value[digest])
        return _OTHER_AUTH.write(value[other])

    return Syntax(read, write)


CREDENTIALS = _authentication("digestResponse", "otherResponse")
CHALLENGE = _authentication("digestCln", "otherChallenge")
