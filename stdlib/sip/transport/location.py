"""From a domain to its SIP servers, by NAPTR, SRV and address records (RFC 3263 clause 4).

No I/O: the caller asks the questions.
"""

from collections.abc import Callable
from itertools import groupby
from random import Random
from typing import NamedTuple

from pyttcn.stdlib.dns.client import Answer
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.transport.hops import Destination, Hop

MOST_SERVICES = 8
MOST_SERVERS = 16
MOST_ADDRESSES = 8
"""Of one server, for each version of IP."""
# Clause 4.1, and RFC 7118 clause 5.5.
_SERVICES = {
    **{"SIP+D2U": "UDP", "SIP+D2T": "TCP", "SIPS+D2T": "TLS"},
    **{"SIP+D2W": "WS", "SIPS+D2W": "WSS"},
}
_PREFIXES = {"UDP": "_sip._udp", "TCP": "_sip._tcp", "TLS": "_sips._tcp"}
_LONGEST_NAME = 253

Question = tuple[str, str]
"""A name and a type of record."""
Ask = Callable[[list[Question]], list[Answer]]


class Server(NamedTuple):
    rank: tuple[int, int]
    """The place of its NAPTR record, and its SRV priority."""
    weight: int
    targets: list[Hop]
    """One for each of its addresses."""


def locate(destination: Destination, kinds: tuple[str, ...], ask: Ask) -> list[Server]:
    """`kinds` are the types of address record that are of use."""
    hop = destination.hop
    services = _services(destination, ask)
    if not services:
        services = [(hop.transport, [{"priority": 0, "weight": 0, "portField": hop.port}])]
    entries = [
        (place, transport, {"target": hop.host, **record})
        for place, (transport, records) in enumerate(services)
        for record in sorted(records, key=lambda each: each["priority"])
        # The root as a target says that the service is not to be had (RFC 2782).
        if record.get("target") != "." and record["portField"]
    ][:MOST_SERVERS]
    questions = list(dict.fromkeys((e["target"], kind) for *_, e in entries for kind in kinds))
    answers = dict(zip(questions, ask(questions), strict=True))
    servers = []
    for place, transport, record in entries:
        lists = (answers[record["target"], kind].records[:MOST_ADDRESSES] for kind in kinds)
        if targets := [Hop(transport, e, record["portField"]) for each in lists for e in each]:
            servers.append(Server((place, record["priority"]), record["weight"], targets))
    return servers


def _services(destination: Destination, ask: Ask) -> list[tuple[str, list[Record]]]:
    """Each transport to try, with its SRV records."""
    domain, transports = destination.hop.host, destination.transports
    pointers = ask([(domain, "naptr")])[0].records if destination.has_naptr else []
    usable = sorted(
        (each["order"], each["preference"], _SERVICES[service], each["replacement"])
        for each in pointers
        if each["flags"].lower() == "s" and each["replacement"] != "."
        if _SERVICES.get(service := each["services"].upper()) in transports
    )[:MOST_SERVICES]
    # Once an order has led somewhere, no later one counts (RFC 3403 clause 4.1).
    for _, same_order in groupby(usable, lambda each: each[0]):
        if found := _with_records([each[2:] for each in same_order], ask):
            return found
    usual = [(each, f"{_PREFIXES[each]}.{domain}") for each in transports if each in _PREFIXES]
    return _with_records([each for each in usual if len(each[1]) <= _LONGEST_NAME], ask)[:1]


def _with_records(names: list[tuple[str, str]], ask: Ask) -> list[tuple[str, list[Record]]]:
    answers = ask([(name, "srv") for _, name in names])
    found = [(e[0], answer.records) for e, answer in zip(names, answers, strict=True)]
    # A transport that the domain says it lacks must not hide one that it has.
    offered = [each for each in found if any(record["target"] != "." for record in each[1])]
    return offered or [each for each in found if each[1]]


def in_order(servers: list[Server], random: Random) -> list[Hop]:
    """By rank, and within one by chance, in proportion to the weights (RFC 2782)."""
    targets: list[Hop] = []
    # They are sorted first, since a name server may rotate its records from run to run.
    for _, same_rank in groupby(sorted(servers), lambda each: each.rank):
        left = list(same_rank)
        while left:
            weights = [each.weight for each in left]
            [chosen] = random.choices(range(len(left)), weights if any(weights) else None)
            targets += left.pop(chosen).targets
    return list(dict.fromkeys(targets))
