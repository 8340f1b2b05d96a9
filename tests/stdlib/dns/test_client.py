"""A query against name servers that are slow, wrong or sparing."""

from random import Random

import pytest

from pyttcn.interpreter.network.clock import VirtualClock
from pyttcn.interpreter.network.simulated import SimulatedNetwork
from pyttcn.stdlib.dns import codec
from pyttcn.stdlib.dns.client import Query

SERVER = "127.0.0.1", 53


def record(name, ttl=60, **data):
    return {"name": name, "rrClass": 1, "ttl": ttl, "data": data}


ADDRESS = record("a.test", a="192.0.2.1")


def reply(data, *answers, question=None, **flags):
    query = codec.decode(data)
    header = {**query["header"], "isResponse": True, **flags}
    questions = [{**query["questions"][0], **(question or {})}]
    return codec.encode({**query, "header": header, "questions": questions, "answers": answers})


class Lab:
    """The environment of a query, and a name server that sends what `over_udp` returns."""

    def __init__(self, over_udp, over_tcp=None):
        self.clock, self.random, self.answers = VirtualClock(), Random(1), []
        self.network = SimulatedNetwork(self.clock, self.random, {})
        self.over_udp, self.over_tcp = over_udp, over_tcp
        self.socket = self.network.bind(SERVER, self.asked, lambda *_: None)
        if over_tcp:
            self.network.listen(SERVER, self.accept)

    def asked(self, data, source):
        for each in self.over_udp(data):
            self.socket.send(each, source)

    def accept(self, stream):
        self.stream = stream
        return self

    def received(self, data):
        for each in self.over_tcp(data[2:]):
            for octet in len(each).to_bytes(2) + each:
                self.stream.send(bytes([octet]))

    def closed(self, cause):
        pass

    def ask(self):
        Query(self, [SERVER], lambda _: None, self.answers.append).ask("a.test", "a")
        while (due := self.clock.next_due()) is not None:
            self.clock.move_to(due)
            self.clock.ring_due()
        [answer] = self.answers
        assert self.network._sockets.keys() == {SERVER}
        return answer


def test_what_is_not_the_response_is_passed_over():
    def server(data):
        wrong = record("a.test", a="192.0.2.66")
        yield from (b"", data, reply(data, wrong, id=int.from_bytes(data[:2]) ^ 1))
        yield from (reply(data, wrong, question={"name": "b.test"}), reply(data, wrong)[:-1])
        yield reply(data, record("b.test", a="192.0.2.66"), {**ADDRESS, "name": "A.Test"})

    assert Lab(server).ask().records == ["192.0.2.1"]


def test_an_alias_that_the_server_does_not_follow():
    def server(data):
        name = codec.decode(data)["questions"][0]["name"]
        alias, address = record("a.test", 5, cname="b.test"), record("b.test", a="192.0.2.2")
        yield reply(data, alias if name == "a.test" else address)

    assert Lab(server).ask()[:2] == (["192.0.2.2"], 5)


def truncating(data):
    yield reply(data, ADDRESS, truncated=True)[:-3]


def test_a_truncated_response_is_asked_for_over_tcp():
    assert Lab(truncating, lambda data: [reply(data, ADDRESS)]).ask().records == ["192.0.2.1"]


@pytest.mark.parametrize(
    ("over_udp", "over_tcp", "problem"),
    [
        (lambda data: [], None, "no response within 5 s"),
        (lambda data: [reply(data)], None, "no record"),
        (lambda data: [reply(data, rcode=3)], None, "no such name"),
        (lambda data: [reply(data, rcode=2)], None, "the error SERVFAIL"),
        (lambda data: [data[:2] + b"\x80\x05" + bytes(8)], None, "the error REFUSED"),
        (lambda data: [reply(data, ADDRESS)[:-1]], None, "the response is bad: answers[0]"),
        (lambda data: [reply(data, record("a.test", cname="a.test"))], None, "more than 8 CNAME"),
        (truncating, None, "truncated, and over TCP: connection refused"),
        (truncating, lambda data: [], "over TCP: no response within 5 s"),
        (truncating, lambda data: [b"x"], "over TCP: the response is to another query"),
    ],
)
def test_why_there_is_no_record(over_udp, over_tcp, problem):
    answer = Lab(over_udp, over_tcp).ask()
    assert answer.records == [] and problem in answer.problem
