import pytest

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.authentication.milenage import Milenage

# Test set 1 of TS 35.208.
K = bytes.fromhex("465b5ce8b199b49faa5f0a2ee238a6bc")
OP = bytes.fromhex("cdc202d5123e20f62b6d676ac72cb318")
OPC = bytes.fromhex("cd63cb71954a9f4e48a5994e37a02baf")
RAND = bytes.fromhex("23553cbe9637a89d218ae64dae47bf35")
SQN, AMF = 0xFF9BB4D0B607, bytes.fromhex("b9b9")


@pytest.mark.parametrize("operator", [{"op": OP}, {"opc": OPC}])
def test_the_standard_vector(operator):
    vector = Milenage(K, **operator).vector(RAND, SQN, AMF)
    assert vector.autn.hex() == "55f328b43577" + "b9b9" + "4a9ffac354dfafb3"
    assert vector.res.hex() == "a54211d5e3ba50bf"
    assert vector.ck.hex() == "b40ba9a3c58b2a05bbf0d987b21bf8cb"
    assert vector.ik.hex() == "f769bcd751044604127672711c6d3441"


def test_tokens_open_only_with_the_right_key():
    right, wrong = Milenage(K, op=OP), Milenage(bytes(16), op=OP)
    vector, auts = right.vector(RAND, SQN, AMF), right.auts(RAND, SQN)
    assert int.from_bytes(auts[:6]) ^ SQN == 0x451E8BECA43B  # f5*
    assert (right.open_autn(RAND, vector.autn), right.open_auts(RAND, auts)) == ((SQN, vector), SQN)
    assert (wrong.open_autn(RAND, vector.autn), wrong.open_auts(RAND, auts)) == (None, None)


def test_a_key_of_the_wrong_size_is_named():
    with pytest.raises(PluginError, match="OP must have 16 octets, not 2"):
        Milenage(K, op=b"op")
