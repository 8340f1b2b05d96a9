"""What a name server sends to a query. The input is every response, from after its id."""

from fuzz.codec_rules import samples_of

_TESTS = samples_of("dns/test_client.py")
_QUERY = b"\0\0\1\0\0\1" + bytes(6) + b"\1a\4test\0\0\1\0\1"


def seeds():
    reply, record, address = (_TESTS[name] for name in ("reply", "record", "ADDRESS"))
    yield reply(_QUERY, address)[2:]
    yield reply(_QUERY, address, truncated=True)[2:]
    yield reply(_QUERY, record("a.test", cname="b.test"), record("b.test", cname="c.test"))[2:]
    yield reply(_QUERY, rcode=3)[2:]


def check(data):
    def server(query):
        return [query[:2] + data[:65000]]

    answer = _TESTS["Lab"](server, server).ask()
    assert bool(answer.records) != bool(answer.problem)
