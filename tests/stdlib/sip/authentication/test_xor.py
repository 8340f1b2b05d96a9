import pytest

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.authentication.aka_keys import algorithm_of

K, RAND = bytes(range(16)), bytes.fromhex("11223344556677889900aabbccddeeff")


def test_keys_with_neither_op_nor_opc_give_the_vector_that_osmo_auc_gen_gives():
    vector = algorithm_of({"k": K}).vector(RAND, 32, b"\x80\0")
    assert vector.autn.hex() == "475163718fb1" + "8000" + "112331475143f18f"
    assert vector.res.hex() == "112331475163718f9109a0b0c0d0e0f0"
    assert vector.ck.hex() == "2331475163718f9109a0b0c0d0e0f011"
    assert vector.ik.hex() == "31475163718f9109a0b0c0d0e0f01123"


def test_tokens_open_only_with_the_right_key():
    right, wrong = algorithm_of({"k": K}), algorithm_of({"k": bytes(16)})
    vector, auts = right.vector(RAND, 32, b"\x80\0"), right.auts(RAND, 64)
    assert (right.open_autn(RAND, vector.autn), right.open_auts(RAND, auts)) == ((32, vector), 64)
    assert (wrong.open_autn(RAND, vector.autn), wrong.open_auts(RAND, auts)) == (None, None)


def test_a_challenge_of_the_wrong_size_is_named():
    with pytest.raises(PluginError, match="RAND must have 16 octets, not 2"):
        algorithm_of({"k": K}).open_auts(b"ab", bytes(14))
