"""SUBSCRIBE and NOTIFY (RFC 6665), and the subscription that a REFER makes (RFC 3515)."""

from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.monitor.deadlines import Deadlines
from pyttcn.stdlib.sip.monitor.message import Message, quoted
from pyttcn.stdlib.sip.monitor.state import Call, Subscription, Transaction

METHODS = ("SUBSCRIBE", "NOTIFY", "REFER")
_MOST = 64


class Subscriptions:
    def __init__(self, deadlines: Deadlines) -> None:
        self._deadlines = deadlines

    def request(self, call: Call, transaction: Transaction) -> None:
        request = transaction.request
        if request.method != "REFER" and request.lacks("event"):
            request.breaks("event-missing", "it has no Event")
        if request.method == "NOTIFY":
            _check_state(request)
            self._notify(call, transaction)
            return
        subscription = call.subscriptions.get(_key(request), Subscription())
        if not _event(request) or max(len(call.subscriptions), len(subscription.ids)) >= _MOST:
            call.is_partial = True
            return
        call.subscriptions[_key(request)] = subscription
        subscription.ids.add(str(request.number) if request.method == "REFER" else _id(request))
        subscription.is_notified = False
        subscription.ends.clear()

    def _notify(self, call: Call, transaction: Transaction) -> None:
        notify = transaction.request
        subscription, event = call.subscriptions.get(_key(notify)), _event(notify)
        if subscription is None:
            if transaction.dialog and event and not call.is_partial:
                notify.breaks("notify-unmatched", f"nobody has subscribed to {quoted(event)}")
            return
        subscription.is_notified = True
        self._deadlines.meet(subscription)
        # The NOTIFY for a REFER may leave out the id (RFC 3515 clause 2.4.6).
        if _id(notify) not in subscription.ids and (event != "refer" or _id(notify)):
            if not call.is_partial:
                notify.breaks("notify-unmatched", "the id in Event is not the subscription's")
        elif notify.number > subscription.ends.get(notify.from_tag, notify.number):
            notify.breaks("notify-after-end", "an earlier NOTIFY has terminated the subscription")

    def success(self, call: Call, transaction: Transaction, response: Message) -> None:
        request = transaction.request
        if request.method == "SUBSCRIBE":
            _check_duration(request, response)
        subscription = call.subscriptions.get(_key(request))
        if subscription is None:
            return
        if request.method != "NOTIFY":
            if not subscription.is_notified and not _is_declined(request, response):
                self._deadlines.set(
                    subscription, call, "notify-missing", response, response.sent, "NOTIFY"
                )
        elif _state(request) == "terminated" and subscription.is_notified:
            if len(subscription.ids) == 1 and len(subscription.ends) < _MOST:
                subscription.ends.setdefault(request.from_tag, request.number)
            if transaction.dialog and transaction.dialog.first.request.method != "INVITE":
                transaction.dialog.has_ended = len(call.subscriptions) == 1


def _key(request: Message) -> tuple[bool, str, str]:
    if request.method == "NOTIFY":
        return not request.sent, request.to_tag, _event(request)
    return request.sent, request.from_tag, _event(request)


def _event(request: Message) -> str:
    if request.method == "REFER":
        return "refer"
    return str(request.headers.get("event", {}).get("eventType", ""))


def _id(request: Message) -> str:
    return find(request.headers.get("event", {}).get("eventParams"), "id") or ""


def _state(notify: Message) -> str:
    return str(notify.headers.get("subscriptionState", {}).get("subState", "")).lower()


def _is_declined(request: Message, response: Message) -> bool:
    """A REFER can do without its subscription (RFC 4488 and RFC 7614)."""
    if response.status == 204:
        return True  # "No Notification" (RFC 5839)
    declined = response.headers.get("referSub", {}).get("referSubValue", "").lower() == "false"
    return declined or any(request.has_option("require", e) for e in ("nosub", "explicitsub"))


def _check_state(notify: Message) -> None:
    if notify.lacks("subscriptionState"):
        notify.breaks("subscription-state", "it has no Subscription-State")
    elif (state := _state(notify)) in ("active", "pending"):
        params = notify.headers["subscriptionState"].get("substateParams")
        if find(params, "expires") is None:
            notify.breaks("notify-expires", f"the state is {state}, with no expires parameter")


def _check_duration(subscribe: Message, response: Message) -> None:
    asked, given = subscribe.seconds("expires"), response.seconds("expires")
    if response.lacks("expires"):
        response.breaks("subscribe-expires", "it has no Expires")
    elif asked is not None and given is not None and given > asked:
        response.breaks("subscribe-expires", f"Expires is {given}, and {asked} was asked for")
