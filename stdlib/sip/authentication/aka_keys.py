"""The algorithm that a TTCN-3 `AkaKeys` stands for."""

from collections.abc import Mapping

from pyttcn.stdlib.sip.authentication.aka import Algorithm
from pyttcn.stdlib.sip.authentication.milenage import Milenage
from pyttcn.stdlib.sip.authentication.xor import Xor


def algorithm_of(keys: Mapping[str, bytes]) -> Algorithm:
    if "op" in keys or "opc" in keys:
        return Milenage(keys["k"], op=keys.get("op"), opc=keys.get("opc"))
    return Xor(keys["k"])
