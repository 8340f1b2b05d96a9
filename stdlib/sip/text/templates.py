"""The templates that `like` and `like_uri` return."""

from typing import Any

from pyttcn.interpreter.plugin import ANY_OR_NONE, OTHERS, Difference, Matcher, PluginError, Type
from pyttcn.stdlib.sip.codec import limits
from pyttcn.stdlib.sip.codec.header_kinds import Header
from pyttcn.stdlib.sip.codec.headers import BY_FIELD, BY_NAME, UNDEFINED, canonical
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.codec.uris import write_uri
from pyttcn.stdlib.sip.text.comparison import header_says, text_elements
from pyttcn.stdlib.sip.text.pasted import parse_lines, pasted_lines
from pyttcn.stdlib.sip.text.uri_comparison import uri_says

_ANY_VALUE = "any value"


class LikeUri(Matcher):
    def __init__(self, wanted: Record) -> None:
        self._wanted = wanted

    def matches(self, value: Any, of: Type) -> bool:
        return uri_says(self._wanted, value)

    def describe(self, of: Type) -> str:
        return write_uri(self._wanted)

    def differences(self, value: Any, of: Type) -> list[Difference]:
        return [Difference((), self.describe(of), write_uri(value))]


class LikeHeader(Matcher):
    """One typed header. With nothing wanted, it only has to be there."""

    def __init__(self, header: Header, wanted: Record | None) -> None:
        self._header = header
        self._wanted = wanted

    def matches(self, value: Any, of: Type) -> bool:
        return self._wanted is None or header_says(self._header, self._wanted, value)

    def describe(self, of: Type) -> str:
        return _ANY_VALUE if self._wanted is None else self._text(self._wanted)

    def differences(self, value: Any, of: Type) -> list[Difference]:
        return [Difference((), self.describe(of), self._text(value) or "empty")]

    def _text(self, value: Record) -> str:
        return ", ".join(self._header.write(value))


class LikeUndefined(Matcher):
    """The headers with no type. A wanted header that arrived malformed is among them too."""

    def __init__(self, wanted: list[Record], typed: dict[str, LikeHeader]) -> None:
        self._wanted = [
            (each["headerName"], each["headerValue"], set(text_elements(each["headerValue"])))
            for each in wanted
        ]
        self._typed = {canonical(BY_FIELD[field].name): like for field, like in typed.items()}
        self.matches_omit = not wanted

    def matches(self, value: Any, of: Type) -> bool:
        return not self.differences(value, of)

    def describe(self, of: Type) -> str:
        lines = (f"{name}: {text or _ANY_VALUE}" for name, text, _ in self._wanted)
        return " and ".join(lines) or "*"

    def differences(self, value: Any, of: Type) -> list[Difference]:
        differences = []
        found_elements: dict[str, set[tuple[str, ...]]] = {}
        for each in value:
            name = canonical(each["headerName"])
            if name in self._typed and "fault" in each:
                found = f"{each['headerValue']} (malformed: {each['fault']})"
                expected = self._typed[name].describe(of)
                differences.append(Difference((BY_NAME[name].name,), expected, found))
        for name, text, elements in self._wanted:
            key = name.lower()
            lines = [e["headerValue"] for e in value if e["headerName"].lower() == key]
            if key not in found_elements:
                found_elements[key] = {each for line in lines for each in text_elements(line)}
            if not lines:
                differences.append(Difference((name,), text or _ANY_VALUE, None))
            elif not elements <= found_elements[key]:
                differences.append(Difference((name,), text, ", ".join(lines) or "empty"))
        return differences


def _check_size(lines: list[tuple[str, str]]) -> None:
    """Each wanted element is compared with each that came, so their number has to be small."""
    if len(lines) > limits.HEADER_LINES:
        raise PluginError(f"like() has more than the limit of {limits.HEADER_LINES} lines")
    typed: dict[str, str] = {}
    for name, text in lines:
        if header := BY_NAME.get(name.lower()):
            typed[header.name] = f"{typed.get(header.name, '')},{text}"
    for name, text in typed.items():
        for count, limit, what in (
            (len(text) - 1, 8192, "characters"),
            (text.count(","), 64, "elements"),
            (text.count(";") + text.count("&"), 256, "parameters"),
        ):
            if count > limit:
                raise PluginError(f"{name} in like() has more than the limit of {limit} {what}")


def like(text: str) -> dict[Any, Matcher]:
    """A set template with a field for each header, so that a user can modify it further."""
    lines = pasted_lines(text)
    _check_size(lines)
    bare = [BY_NAME[name.lower()] for name, value in lines if not value and name.lower() in BY_NAME]
    wanted = parse_lines([line for line in lines if line[1] or line[0].lower() not in BY_NAME])
    undefined = wanted.pop(UNDEFINED, [])
    typed = {header.field: LikeHeader(header, None) for header in bare}
    typed |= {field: LikeHeader(BY_FIELD[field], value) for field, value in wanted.items()}
    return {**typed, UNDEFINED: LikeUndefined(undefined, typed), OTHERS: ANY_OR_NONE}
