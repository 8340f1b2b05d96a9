"""Session timers (RFC 4028): the headers that our messages get, and what a 2xx agrees on."""

from typing import NamedTuple

from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.settings import SHORTEST_SESSION, Settings

REFRESHES = ("INVITE", "UPDATE")


class SessionTimer(NamedTuple):
    seconds: int
    is_ours: bool
    """Whether it is we who refresh."""


def agreed(success: Record, *, as_client: bool) -> SessionTimer | None:
    """From the headers of a 2xx. One with no Session-Expires turns the timer off (clause 7.2)."""
    if "sessionExpires" not in success:
        return None
    # If it names no refresher, one refresh too many does less harm than a call that drops.
    refresher = _refresher(success) or ("uac" if as_client else "uas")
    return SessionTimer(success["sessionExpires"]["deltaSec"], (refresher == "uac") == as_client)


def for_request(settings: Settings, timer: SessionTimer | None, least: int) -> Record:
    """Clauses 7.1 and 7.4. `least` is the largest Min-SE that the dialog has met, or 0."""
    if timer is None:
        seconds, refresher = settings.session_expires, settings.session_refresher
        refresher = {"local": "uac", "remote": "uas"}.get(refresher or "")
    else:
        seconds, refresher = timer.seconds, "uac" if timer.is_ours else "uas"
    least = max(least, settings.min_se or 0)
    headers = {"sessionExpires": _header(max(seconds or 0, least, SHORTEST_SESSION), refresher)}
    return {**headers, "minSE": min_se(least)} if least else headers


def for_success(settings: Settings, timer: SessionTimer | None, asked: Record) -> Record:
    """Clause 9. Without the setting, it only keeps up a timer that the test has agreed to."""
    seconds, wish = settings.session_expires, asked.get("sessionExpires")
    if seconds is None:
        if timer is None or wish is None:
            return {}
        seconds = wish["deltaSec"]
    seconds = max(seconds, _least(asked))
    if wish is not None:
        seconds = min(seconds, wish["deltaSec"])
    refresher = _refresher(asked) if supports_timer(asked) else "uas"
    if refresher is None:
        is_ours = timer.is_ours if timer else settings.session_refresher == "local"
        refresher = "uas" if is_ours else "uac"
    return {"sessionExpires": _header(seconds, refresher)}


def with_option(headers: Record, field: str) -> Record:
    """Adds `timer` to Supported or Require, after the test has made its own changes to those."""
    tags = _options(headers, field)
    if "sessionExpires" not in headers or "timer" in map(str.lower, tags):
        return headers
    return {**headers, field: {"fieldName": f"{field.upper()}_E", "optionsTags": [*tags, "timer"]}}


def is_too_brief(settings: Settings, asked: Record) -> bool:
    """Only a client that supports the timer can understand a 422 (clause 9)."""
    if settings.session_expires is None or "sessionExpires" not in asked:
        return False
    seconds: int = asked["sessionExpires"]["deltaSec"]
    return seconds < (settings.min_se or SHORTEST_SESSION) and supports_timer(asked)


def raised_interval(asked: Record, refusal: Record) -> int | None:
    """The Min-SE of a 422, if asking for that much would be a new request."""
    least = _least(refusal)
    return least if least > asked.get("sessionExpires", {"deltaSec": least})["deltaSec"] else None


def with_interval(asked: Record, seconds: int) -> Record:
    return {
        "sessionExpires": {**asked["sessionExpires"], "deltaSec": seconds},
        "minSE": min_se(seconds),
    }


def min_se(seconds: int) -> Record:
    return {"fieldName": "MIN_SE_E", "deltaSec": seconds}


def supports_timer(headers: Record) -> bool:
    tags = (*_options(headers, "supported"), *_options(headers, "require"))
    return "timer" in map(str.lower, tags)


def _options(headers: Record, field: str) -> list[str]:
    return list(headers.get(field, {}).get("optionsTags", ()))


def _least(headers: Record) -> int:
    return int(headers["minSE"]["deltaSec"]) if "minSE" in headers else 0


def _refresher(headers: Record) -> str | None:
    named = find(headers.get("sessionExpires", {}).get("seParams"), "refresher") or ""
    return named.lower() if named.lower() in ("uac", "uas") else None


def _header(seconds: int, refresher: str | None) -> Record:
    header = {"fieldName": "SESSION_EXPIRES_E", "deltaSec": seconds}
    return (
        {**header, "seParams": [{"id": "refresher", "paramValue": refresher}]}
        if refresher
        else header
    )
