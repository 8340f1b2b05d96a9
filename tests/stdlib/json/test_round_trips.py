"""Random documents and values, with Python's `json` as the judge of the text."""

import json
import struct
from decimal import Decimal
from random import Random

import pytest

from pyttcn.interpreter.plugins.validation import wrong_value
from pyttcn.stdlib.json.codec import JsonCodec
from support.json_types import json_type

CODEC = JsonCodec()


def text(random):
    characters = 'ab "\\/\0\b\t\n\x1f\x7fé\u2028\uffff\U0001f600[{,'
    return "".join(random.choices(characters, k=random.randint(0, 6)))


def real(random):
    (any_double,) = struct.unpack("d", random.randbytes(8))
    finite = any_double if abs(any_double) < float("inf") else 0.5
    return random.choice([finite, round(random.uniform(-99, 99), random.randint(0, 6)) or 0.5])


def integer(random):
    return random.randint(-1, 1) * random.getrandbits(random.choice([3, 53, 64, 400]))


def document(random, depth=4):
    kind, count = random.randint(0, 6 if depth else 3), random.randint(0, 4)
    if kind < 4:
        return [text, real, integer, lambda _: random.choice([True, False, None])][kind](random)
    if kind == 4:
        return {text(random): document(random, depth - 1) for _ in range(count)}
    if kind == 5:
        return [document(random, depth - 1) for _ in range(count)]
    alike = random.choice([text, real, integer])
    return [alike(random) for _ in range(count)]


def exactly(written):
    """Members keep their order, no number is rounded, and true is not 1."""

    def number(digits):
        return "number", Decimal(digits)

    return json.loads(written, parse_int=number, parse_float=number, object_pairs_hook=tuple)


@pytest.mark.parametrize("seed", range(4))
def test_any_document_comes_back_as_python_wrote_it(seed):
    random, of = Random(seed), json_type("Any")
    for _ in range(250):
        data = document(random)
        written = json.dumps(
            data, ensure_ascii=random.random() < 0.5, indent=random.choice([None, 1, "\t"])
        )
        octets = written.encode(random.choice(["utf-8", "utf-8-sig", "utf-16", "utf-32-be"]))
        value, used = CODEC.decode(octets, of)
        assert (used, wrong_value(value, of)) == (len(octets), None)
        assert exactly(CODEC.encode(value, of)) == exactly(written)


@pytest.mark.parametrize(
    ("name", "make"),
    [
        *((each, real) for each in ("Real", "Three_Digits", "No_Digits")),
        *((each, text) for each in ("Text", "Short", "Usi")),
        ("Int", integer),
    ],
)
def test_no_instruction_changes_what_python_reads(name, make):
    random, of = Random(1), json_type(name)
    for _ in range(500):
        value = make(random)
        written = CODEC.encode_text(value, of)
        assert json.loads(written) == value
        assert CODEC.decode_text(written, of) == (value, len(written))
        if most := {"Three_Digits": 4, "No_Digits": 1}.get(name):
            assert len(written.lower().partition("e")[0].partition(".")[2]) < most
