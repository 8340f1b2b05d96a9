"""Where the requests of a dialog go: remote target and route set (RFC 3261 clause 12)."""

from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.monitor.message import Message, are_same_uris, is_same_uri, shown
from pyttcn.stdlib.sip.monitor.state import Dialog, Hop, Party

_MOST_REMEMBERED = 4


def learn_target(party: Party, message: Message, *, is_certain: bool) -> None:
    """Until it is certain that the other end knows of a new Contact, the old ones are right too."""
    if message.lacks("contact") and party.targets:
        return
    target = message.target
    if is_certain:
        party.targets = [target]
    elif not party.targets or party.targets[-1] != target:
        party.targets = [*party.targets[1 - _MOST_REMEMBERED :], target]


def learn_routes(dialog: Dialog, request: Message, response: Message) -> None:
    """From a response that makes or confirms the dialog."""
    client, server = dialog.parties[request.sent], dialog.parties[response.sent]
    if "recordRoute" in request.malformed or "recordRoute" in response.malformed:
        client.route_sets, server.route_sets = [], []
        return
    asked, given = request.routes("recordRoute"), response.routes("recordRoute")
    if not (asked or given):
        _add(client, [])
        _add(server, [])
        return
    # Proxies further on stand on top, and a tester that plays proxies may put its own anywhere.
    rest = iter(given)
    if not all(any(is_same_uri(each, other) for other in rest) for each in asked):
        text = f"Record-Route is {shown(*given)}, and the request had {shown(*asked)}"
        response.breaks("record-route", text)
        _add(server, [Hop(each, request.sent) for each in asked])
    hops = [Hop(uri, any(is_same_uri(uri, e) for e in asked) == request.sent) for uri in given]
    _add(client, hops[::-1])
    _add(server, hops)
    if response.sent:
        _add(server, [Hop(each, False) for each in asked])


def learn_routes_from_notify(dialog: Dialog, notify: Message) -> None:
    """RFC 6665 clause 4.4.1: the subscriber takes its route set from the first NOTIFY."""
    _add(
        dialog.parties[not notify.sent], [Hop(e, notify.sent) for e in notify.routes("recordRoute")]
    )


def _add(party: Party, hops: list[Hop]) -> None:
    if hops not in party.route_sets:
        party.route_sets = [*party.route_sets[1 - _MOST_REMEMBERED :], hops]


def check(dialog: Dialog, request: Message, targets: list[Record | None]) -> None:
    route_sets = dialog.parties[request.sent].route_sets
    if any(route_sets) or "route" in request.headers:
        if any(_parameter(hop.uri, "lr") is None for hops in route_sets for hop in hops):
            if len(route_sets) == 1:
                _check_strict(request, route_sets[0])
            return
        _check_loose(request, route_sets)
    if targets and request.uri not in targets and not any(_reaches(request, e) for e in targets):
        text = f"it goes to {shown(request.uri)}, and the remote target is {shown(targets[-1])}"
        request.breaks("remote-target", text)


def _check_loose(request: Message, route_sets: list[list[Hop]]) -> None:
    routes = request.routes("route")
    if (
        route_sets
        and "route" not in request.malformed
        and not any(_follows(request, routes, hops) for hops in route_sets)
    ):
        right = shown(*(hop.uri for hop in route_sets[-1]))
        request.breaks("route-set", f"Route is {shown(*routes)}, and the route set is {right}")


def _check_strict(request: Message, hops: list[Hop]) -> None:
    """A strict router swaps the Request-URI and the Route, so only the first hop is judged."""
    is_first_hop = len(request.vias) == 1 and hops[0].is_local != request.sent
    if is_first_hop and "route" not in request.malformed:
        count = len(request.routes("route"))
        if count != len(hops):
            text = f"it has {count} Route entries, and the route set has {len(hops)}"
            request.breaks("route-set", text)


def _parameter(uri: Record, name: str) -> str | None:
    return find(uri.get("urlParameters"), name)


def _follows(request: Message, routes: list[Record], hops: list[Hop]) -> bool:
    passed = len(hops) - len(routes)
    return (
        passed >= 0
        and are_same_uris(routes, [hop.uri for hop in hops[passed:]])
        and all(_may_have_passed(request, hop) for hop in hops[:passed])
    )


def _may_have_passed(request: Message, hop: Hop) -> bool:
    """Each proxy takes its own entry off, and so does a server that is its own first hop."""
    if hop.is_local or request.sent:
        return hop.is_local and request.sent
    if len(request.vias) > 1:
        return True
    place, sender = hop.uri["components"].get("sip", {}).get("hostPort"), request.vias[0]["sentBy"]
    if place is None or (place["host"][-1].isalpha() and ":" not in place["host"]):
        return True  # A name may stand for the sender.
    usual = 5061 if request.packet.transport == "TLS" else 5060
    address = place["host"], place.get("portField", usual)
    return address in (request.packet.source, (sender["host"], sender.get("portField", usual)))


def _reaches(request: Message, target: Record | None) -> bool:
    if target is None or "sip" not in target["components"]:
        return True
    if "headers" in target or _parameter(target, "method") is not None:
        return True  # They are taken off on the way into a Request-URI (clause 19.1.5).
    if is_same_uri(request.uri, target):
        return True
    if request.sent or len(request.vias) == 1:
        return False
    # A proxy resolves a GRUU, and may put a NAT's address in place of the Contact's.
    users = (each["components"].get("sip", {}).get("userInfo") for each in (request.uri, target))
    return next(users) == next(users) or _parameter(target, "gr") is not None
