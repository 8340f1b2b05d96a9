"""`RequestLine` and `StatusLine` (RFC 3261 clauses 7.1 and 7.2)."""

import re

from pyttcn.stdlib.sip.codec.syntax import TOKEN_RULE, MalformedError, Record
from pyttcn.stdlib.sip.codec.uris import parse_uri, write_uri

METHODS = (
    *("ACK", "BYE", "CANCEL", "INVITE", "OPTIONS", "REGISTER", "PRACK"),
    *("SUBSCRIBE", "NOTIFY", "PUBLISH", "REFER", "UPDATE", "MESSAGE", "INFO"),
)
LABELS = {name: f"{name}_E" for name in METHODS}
NAMES = {label: name for name, label in LABELS.items()}

# SIP-Version = "SIP" "/" 1*DIGIT "." 1*DIGIT
_VERSION_RULE = r"[Ss][Ii][Pp]/[0-9]++\.[0-9]++"
# Status-Line = SIP-Version SP Status-Code SP Reason-Phrase
_match_status = re.compile(rf"({_VERSION_RULE}) ([0-9]{{3}})(?: (.*+))?").fullmatch
# Request-Line = Method SP Request-URI SP SIP-Version
_match_request = re.compile(rf"({TOKEN_RULE}) ([^ ]++) ({_VERSION_RULE})").fullmatch


def read_start_line(line: str) -> tuple[str, Record]:
    """The message's first field: its name and value."""
    if "\n" in line or "\r" in line:
        offset = line.replace("\r", "\n").index("\n")
        raise MalformedError("the start line does not end with CRLF", offset)
    if found := _match_status(line):
        version, code, phrase = found.groups("")
        return "statusLine", {
            "sipVersion": version,
            "statusCode": int(code),
            "reasonPhrase": phrase,
        }
    if found := _match_request(line):
        name, uri, version = found.groups()
        value = {
            "method": LABELS.get(name, "UNKNOWN_METHOD_E"),
            "requestUri": parse_uri(uri, found.start(2)),
            "sipVersion": version,
        }
        if name not in LABELS:
            value["extensionMethod"] = name
        return "requestLine", value
    if line[:4].upper() == "SIP/":
        raise MalformedError("expected a version, a status code of three digits and a reason", 0)
    if _match_request(bare := line.strip(" \t")) or _match_status(bare):
        offset = len(bare) if line.startswith(bare) else 0
        raise MalformedError("the start line begins or ends with white space", offset)
    raise MalformedError("expected a request line or a status line", 0)


def method_name(request: Record) -> str:
    """The method as it is written, such as "INVITE"; "" for an unknown one with no name."""
    line = request["requestLine"]
    label: str = line["method"]
    return str(line.get("extensionMethod", "")) if label == "UNKNOWN_METHOD_E" else label[:-2]


def write_start_line(message: Record) -> str:
    if line := message.get("statusLine"):
        return f"{line['sipVersion']} {line['statusCode']:03} {line['reasonPhrase']}"
    line = message["requestLine"]
    name = NAMES.get(line["method"]) or method_name(message)
    return f"{name} {write_uri(line['requestUri'])} {line['sipVersion']}"
