"""The external functions of DNS_Types: a server's answer from its records (RFC 1034 4.3.2)."""

from pyttcn.stdlib.dns.codec import type_of
from pyttcn.stdlib.dns.names import parse
from pyttcn.stdlib.transport.octets import Record

_FORMAT_ERROR, _NAME_ERROR, _NOT_IMPLEMENTED = 1, 3, 4
_OPT, _ANY = 41, 255
_OUR_OPT = {
    **{"name": ".", "rrClass": 1232, "ttl": 0},
    "data": {"other": {"rrType": _OPT, "octets": b""}},
}
"""RFC 6891 clause 6.1.1: a query with OPT gets one back. Its class is the size that we take."""


def f_dns_response(query: Record, zone: list[Record]) -> Record:
    answers: list[Record] = []
    if query["header"]["opcode"]:
        rcode = _NOT_IMPLEMENTED
    elif len(query["questions"]) != 1:
        rcode = _FORMAT_ERROR
    else:
        rcode = _search(query["questions"][0], zone, answers)
    cleared = dict.fromkeys(("truncated", "recursionAvailable", "authenticData"), False)
    flags = {"isResponse": True, "authoritative": True, "rcode": rcode}
    return {
        "header": {**query["header"], **cleared, **flags},
        "questions": query["questions"],
        "answers": answers,
        "authorities": [],
        "additionals": [_OUR_OPT] if f_dns_data(query["additionals"], _OPT) else [],
    }


def f_dns_data(records: list[Record], number: int) -> list[Record]:
    return [each["data"] for each in records if number in (type_of(each["data"]), _ANY)]


def f_dns_same_name(one: str, other: str) -> bool:
    return bool(parse(one) == parse(other))


def _search(question: Record, zone: list[Record], answers: list[Record]) -> int:
    owners = [(parse(each["name"]), each) for each in zone]
    name, visited = parse(question["name"]), set()
    while name not in visited:
        visited.add(name)
        here = [
            each
            for owner, each in owners
            if owner == name and question["qClass"] in (each["rrClass"], _ANY)
        ]
        found = [each for each in here if question["qType"] in (type_of(each["data"]), _ANY)]
        alias = next((each for each in here if "cname" in each["data"]), None)
        if found or alias is None:
            answers += found
            # RFC 8020: a name with only descendants exists.
            return 0 if any(owner.is_subdomain(name) for owner, _ in owners) else _NAME_ERROR
        answers.append(alias)
        name = parse(alias["data"]["cname"])
    return 0
