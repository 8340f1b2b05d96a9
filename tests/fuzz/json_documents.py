"""JSON documents. The first byte chooses the type that the rest is read as."""

import json

from fuzz.codec_rules import samples_of

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.interpreter.plugins.validation import wrong_value
from pyttcn.stdlib.json.codec import JsonCodec
from support.json_types import json_type

WORDS = [*rb'true false null -0 1e9 .5 \u00e9 \ud800 \" "": [] {} "infinity"'.split(), b"\xff\xfe"]
SAMPLES = samples_of("json/test_codec.py")["BOTH_WAYS"]
# A transparent string is not meant to come back as it was.
TYPES = sorted({name for name, _, _ in SAMPLES} - {"Transparent"})
CODEC = JsonCodec()


def seeds():
    return [bytes([TYPES.index(n)]) + text.encode() for n, _, text in SAMPLES if n in TYPES]


def check(data):
    of = json_type(TYPES[data[0] % len(TYPES) if data else 0])
    try:
        value, used = CODEC.decode(data[1:], of)
    except DecodeError as error:
        assert str(error)
        return
    assert 0 < used < len(data)
    assert wrong_value(value, of) is None, wrong_value(value, of)
    written = CODEC.encode(value, of)
    json.loads(written, parse_int=str)
    again, _ = CODEC.decode(written, of)
    assert CODEC.encode(again, of) == written
