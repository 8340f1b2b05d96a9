"""`SimpleMsgSummary`, the body of a message waiting indication (RFC 3842 clause 5.2)."""

import re
from collections.abc import Iterator

from pyttcn.stdlib.sip.codec.header_section import (
    split_line,
    undefined_header,
    unfold,
    write_line,
    write_undefined,
)
from pyttcn.stdlib.sip.codec.syntax import (
    DIGITS_RULE,
    SPACE_RULE,
    MalformedError,
    Record,
    to_bytes,
    to_text,
)
from pyttcn.stdlib.sip.codec.uris import parse_uri, write_uri

_PAIR = f"{SPACE_RULE}({DIGITS_RULE}){SPACE_RULE}/{SPACE_RULE}({DIGITS_RULE}){SPACE_RULE}"
# newmsgs SLASH oldmsgs [ LPAREN new-urgentmsgs SLASH old-urgentmsgs RPAREN ]
_match_counts = re.compile(rf"{_PAIR}(?:\({_PAIR}\))?").fullmatch
_COUNTS = ("newMessages", "oldMessages", "newUrgent", "oldUrgent")
_split_lines = re.compile(rb"(\r?\n)(?![ \t])").split


def _lines(data: bytes) -> Iterator[tuple[str, str, int]]:
    """The name, value and offset of each line. An empty line has neither name nor value."""
    pieces, offset = [*_split_lines(data), b""], 0
    for line, end in zip(pieces[::2], pieces[1::2], strict=True):
        name, text = split_line(unfold(to_text(line)))
        if line and (not name or "\r" in text or "\n" in text):
            raise MalformedError("expected a name, ':' and a value in the summary", offset)
        yield name, text, offset
        offset += len(line) + len(end)


def read_summary(data: bytes) -> Record:
    lines = _lines(data)
    name, text, _ = next(lines)
    if name.lower() != "messages-waiting" or text.lower() not in ("yes", "no"):
        raise MalformedError("expected Messages-Waiting with yes or no", 0)
    summary: Record = {"messagesWaiting": text.lower() == "yes"}
    for name, text, offset in lines:
        if not name:
            break
        if name.lower() == "message-account" and len(summary) == 1:
            # The grammar has no brackets here, but some servers send them.
            summary["messageAccount"] = parse_uri(text.removeprefix("<").removesuffix(">"), offset)
        elif found := _match_counts(text):
            counts = {key: int(n) for key, n in zip(_COUNTS, found.groups(), strict=True) if n}
            summary.setdefault("summaryLines", []).append({"messageClass": name, **counts})
        else:
            raise MalformedError("expected message counts, such as 2/8 (0/2)", offset)
    blocks: list[list[Record]] = [[]]
    for name, text, _ in lines:
        if name:
            blocks[-1].append(undefined_header(name, text))
        elif blocks[-1]:
            blocks.append([])
    if blocks[0]:
        summary["messageHeaders"] = [block for block in blocks if block]
    return summary


def write_summary(summary: Record, raw: bool) -> bytes:
    text = f"Messages-Waiting: {'yes' if summary['messagesWaiting'] else 'no'}\r\n"
    if "messageAccount" in summary:
        text += write_line("Message-Account", write_uri(summary["messageAccount"]), raw=raw)
    for line in summary.get("summaryLines", ()):
        counts = f"{line['newMessages']}/{line['oldMessages']}"
        if "newUrgent" in line or "oldUrgent" in line:
            counts += f" ({line.get('newUrgent', 0)}/{line.get('oldUrgent', 0)})"
        text += write_undefined([undefined_header(line["messageClass"], counts)], raw=raw)
    for block in summary.get("messageHeaders", ()):
        text += "\r\n" + write_undefined(block, raw=raw)
    return to_bytes(text)
