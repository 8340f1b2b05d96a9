"""Session-Expires and Min-SE (RFC 4028)."""

from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.monitor.message import Message

_SHORTEST = 90


def check_request(request: Message) -> None:
    if not _has_timer(request):
        return
    least = request.seconds("minSE")
    if least is not None and least < _SHORTEST:
        request.breaks("min-se", f"Min-SE is {least}")
    _check_interval(request, least)
    if _refresher(request) not in ("", "uac", "uas"):
        request.breaks("refresher", "the refresher is neither uac nor uas")


def check_response(request: Message, response: Message) -> None:
    if not _has_timer(response):
        return
    least = response.seconds("minSE")
    if least is not None and response.status != 422:
        response.breaks("min-se", "it has Min-SE, but is no 422")
    elif least is not None and least < _SHORTEST:
        response.breaks("min-se", f"Min-SE is {least}")
    given, asked = response.seconds("sessionExpires"), request.seconds("sessionExpires")
    if given is None or not response.is_success:
        return
    if given != asked:
        _check_interval(response, request.seconds("minSE"))
    # A proxy lengthens it for a client that could not understand a 422 (clause 8.1).
    if asked is not None and given > asked and request.allows("timer"):
        text = f"Session-Expires is {given}, and the request had {asked}"
        response.breaks("session-interval-raised", text)
    _check_refresher(request, response)


def _has_timer(message: Message) -> bool:
    return "sessionExpires" in message.headers or "minSE" in message.headers


def _check_interval(message: Message, least: int | None) -> None:
    interval, least = message.seconds("sessionExpires"), max(least or 0, _SHORTEST)
    if interval is not None and interval < least:
        message.breaks("session-interval", f"Session-Expires is {interval}, below {least}")


def _refresher(message: Message) -> str:
    params = message.headers.get("sessionExpires", {}).get("seParams")
    return (find(params, "refresher") or "").lower()


def _check_refresher(request: Message, response: Message) -> None:
    """Table 2."""
    chosen, asked = _refresher(response), _refresher(request)
    if chosen not in ("uac", "uas"):
        response.breaks("refresher", "Session-Expires names no refresher")
    elif not request.allows("timer"):
        if chosen == "uac":
            response.breaks("refresher", "the refresher is uac, which does not support timer")
    elif asked in ("uac", "uas") and chosen != asked:
        response.breaks("refresher", f"the refresher is {chosen}, and the request said {asked}")
    elif chosen == "uac" and not response.has_option("require", "timer"):
        response.breaks("timer-require", "the refresher is uac, but it does not require timer")
