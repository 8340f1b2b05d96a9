"""Puts a mismatch in SIP's words: header names in place of field paths."""

from pyttcn.interpreter.plugin import Difference
from pyttcn.stdlib.sip.codec.headers import BY_FIELD, UNDEFINED

_PLACES: dict[tuple[str | int, ...], str] = {
    ("requestLine", "method"): "Method",
    ("requestLine", "requestUri"): "Request-URI",
    ("statusLine", "statusCode"): "Status code",
    ("statusLine", "reasonPhrase"): "Reason phrase",
    ("messageBody",): "Body",
}


def explain(difference: Difference) -> str | None:
    """One line, or None if the difference is in nothing that SIP has a name for."""
    path, expected, found = difference
    if path[:2] == ("msgHeader", UNDEFINED):
        # `like` puts the header's name in the path, or in its description if there is no list.
        if len(path) == 3 and isinstance(path[2], str):
            return _sentence(path[2], (), expected, found, "the header")
        if len(path) == 2 and found is None and ": " in expected and expected[0] not in "{(":
            return f"expected {expected}, but no such header is there"
        return None
    if len(path) > 1 and path[0] == "msgHeader" and path[1] in BY_FIELD:
        return _sentence(BY_FIELD[str(path[1])].name, path[2:], expected, found, "the header")
    for length in (2, 1):
        if place := _PLACES.get(path[:length]):
            if place == "Method" and found:
                expected, found = expected.replace("_E", ""), found.removesuffix("_E")
            return _sentence(place, path[length:], expected, found, "it")
    return None


def _sentence(
    place: str, inner: tuple[str | int, ...], expected: str, found: str | None, whole: str
) -> str:
    if inner:
        steps = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in inner)
        place, whole = f"{place} ({steps.lstrip('.')})", "it"
    expected = {"?": "any value", "omit": "none"}.get(expected, expected)
    outcome = f"{whole} is absent" if found is None else f"it is {_shortened(found)}"
    return f"{place}: expected {_shortened(expected)}, but {outcome}"


def _shortened(text: str) -> str:
    return text if len(text) <= 300 else f"{text[:260]} ... {text[-35:]}"
