"""Commands and results as lines of V.250. No text can end its quotes or its line. No I/O.

AT has no form for an MMI command, so a stand-in gets AT%MMI="NAME","PARAMETER","TEXT".
"""

import re
from collections.abc import Iterator
from typing import Any

from pyttcn.interpreter.plugin import DecodeError, PluginError

Record = dict[str, Any]

LONGEST_LINE = 65536
_MMI = "%MMI"
# Clauses 5.3.1 and 5.4.1: a basic command with its number, or an extended one, to read or test too.
_NAME = r"[+%$^#*][A-Za-z][A-Za-z0-9_]*(?:=\?|\?)?|&?[A-Za-z][0-9]*"
_ARGUMENT = r'[0-9]{1,20}|"(?:[ !#-\[\]-~]|\\[0-9A-Fa-f]{2})*"|'
_COMMAND = re.compile(rf"(?i:AT)({_NAME})(?:=((?:{_ARGUMENT})(?:,(?:{_ARGUMENT}))*))?")
# Clause 5.7.1, and TS 27.007 clause 9.2.
_REFUSAL = re.compile(r"ERROR|\+CM[ES] ERROR:.*")
CALL_ENDINGS = "NO CARRIER", "BUSY", "NO ANSWER", "NO DIALTONE"
"""They are final for a command that starts a call. At any other time they are unsolicited."""
_STARTS_CALL = re.compile(r"(?i)AT(?:[ADO]|\+CDU=|\+CHLD=)")
_EXTENDED_CODE = re.compile(r"[+%$^#*][A-Z][A-Z0-9_]*(?=:|$)")
_IDENTIFIES = re.compile(r"(?i)AT(?:I[0-9]*$|&V|\+CLAC|%MMI)")
"""Commands whose own lines may begin with any name."""


def write_command(command: Record) -> str:
    if "mmi" in command:
        texts = [command["mmi"]["name"]]
        for each in command["mmi"]["parameters"]:
            texts += each["name"], each["text"]
        return f"AT{_MMI}={','.join(map(quote, texts))}"
    name, arguments = command["at"]["name"], command["at"]["arguments"]
    if not re.fullmatch(_NAME, name):
        raise PluginError(f'{name!r} is not the name of an AT command, such as "+CHLD" or "A"')
    if arguments and (name[0].isalpha() or name.endswith("?")):
        raise PluginError(f"AT{name} takes no arguments")
    return f"AT{name}={','.join(map(_write_argument, arguments))}" if arguments else f"AT{name}"


def _write_argument(argument: Record) -> str:
    if "text" in argument:
        return quote(argument["text"])
    if argument.get("number", 0) < 0:
        raise PluginError(f"an AT command has no negative numbers, such as {argument['number']}")
    return str(argument.get("number", ""))


def quote(text: str) -> str:
    """Clause 5.4.2.2: a backslash and two digits stand for an octet, here of UTF-8."""
    octets = text.encode(errors="replace")
    inside = (chr(o) if 32 <= o < 127 and o not in b'"\\' else f"\\{o:02X}" for o in octets)
    return f'"{"".join(inside)}"'


def read_command(line: str) -> Record:
    found = _COMMAND.fullmatch(line)
    if found is None:
        raise DecodeError("not an AT command")
    words = [] if found[2] is None else re.findall(rf"({_ARGUMENT}),", f"{found[2]},")
    arguments = [_read_argument(word) for word in words]
    if found[1].upper() != _MMI:
        return {"at": {"name": found[1].upper(), "arguments": arguments}}
    texts = [each["text"] for each in arguments if "text" in each]
    if len(texts) != len(arguments) or len(texts) % 2 == 0:
        raise DecodeError(f"{_MMI} takes a name, then pairs of texts")
    if not "".join([texts[0], *texts[1::2]]).isascii():
        raise DecodeError(f"the names in {_MMI} must be ASCII")
    pairs = zip(texts[1::2], texts[2::2], strict=True)
    return {"mmi": {"name": texts[0], "parameters": [{"name": n, "text": t} for n, t in pairs]}}


def _read_argument(word: str) -> Record:
    if not word:
        return {"skipped": True}
    if word[0] != '"':
        return {"number": int(word)}
    octets = re.sub(rb"\\(..)", lambda found: bytes([int(found[1], 16)]), word[1:-1].encode())
    return {"text": octets.decode(errors="replace")}


def label(command: Record) -> str:
    """A command for people to read."""
    if "at" in command:
        return write_command(command)
    words = [f"{each['name']}={quote(each['text'])}" for each in command["mmi"]["parameters"]]
    return " ".join(["MMI", printable(command["mmi"]["name"]), *map(printable, words)])


def write_result(result: Record) -> bytes:
    said = [printable(line) for line in result["lines"]]
    if any(is_final(line.strip()) for line in said):
        raise PluginError("a line of a result cannot be a final result code, such as OK")
    said.append("OK" if result["ok"] else f"+CME ERROR: {printable(result['reason'])}")
    return "".join(f"\r\n{line}\r\n" for line in said).encode()


def is_final(line: str) -> bool:
    return line == "OK" or line in CALL_ENDINGS or _REFUSAL.fullmatch(line) is not None


def starts_call(command: str) -> bool:
    return _STARTS_CALL.match(command) is not None


def is_unsolicited(line: str, command: str) -> bool:
    """Whether a line that is no final result code has nothing to do with the command."""
    code = _EXTENDED_CODE.match(line)
    if code is None or _IDENTIFIES.match(command):
        return line == "RING"
    names = re.findall(r"[+%$^#*][A-Z][A-Z0-9_]*", command.upper())
    return not any(code[0].startswith(name) for name in names)  # +CDU is answered by +CDUT.


def announces_text(line: str) -> bool:
    """Whether the next line is a short message, which may say anything (TS 27.005 clause 3.4.1)."""
    return line.startswith(("+CMT:", "+CBM:"))


def printable(text: str) -> str:
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


class Lines:
    """Cuts a stream into its lines that are not empty."""

    def __init__(self) -> None:
        self._line = bytearray()
        self._is_skipping = False

    def feed(self, data: bytes) -> Iterator[str | DecodeError]:
        """An error stands for a line that is too long, and comes as soon as it is."""
        for index, piece in enumerate(re.split(rb"[\r\n]", data)):
            if index:
                line, self._line, self._is_skipping = self._line.strip(), bytearray(), False
                if line:
                    yield line.decode(errors="backslashreplace")
            if not self._is_skipping:
                self._line += piece
            if len(self._line) > LONGEST_LINE:
                start, self._line, self._is_skipping = bytes(self._line[:40]), bytearray(), True
                yield DecodeError(
                    f"a line is longer than {LONGEST_LINE} bytes; it begins {start!r}"
                )
