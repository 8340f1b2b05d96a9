"""Damaged copies of a message, for the rule that a codec decodes or says why not."""

from random import Random

from pyttcn.interpreter.plugin import DecodeError


def check_damage(sample, decode, encode):
    """Whatever decodes must encode to something that decodes alike. Returns the refusals."""
    random, reasons = Random(1), []
    copies = [sample[:size] for size in range(len(sample))]
    for _ in range(600):
        copy = bytearray(sample)
        for _ in range(random.randint(1, 3)):
            copy[random.randrange(len(copy))] = random.choice([0, 255, random.randrange(256)])
        copies.append(bytes(copy))
    for copy in copies:
        try:
            value = decode(copy)
        except DecodeError as error:
            reasons.append(str(error))
        else:
            assert decode(encode(value)) == value, copy.hex()
    assert reasons and all(reasons)
    return reasons
