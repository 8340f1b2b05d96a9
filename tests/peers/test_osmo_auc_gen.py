import re
import subprocess
from random import Random

import pytest

from pyttcn.stdlib.sip.authentication.milenage import Milenage
from pyttcn.stdlib.sip.authentication.xor import Xor

pytestmark = pytest.mark.peer


def generate(*options, algorithm="MILENAGE"):
    command = ["osmo-auc-gen", "-3", "-a", algorithm, *map(str, options)]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return dict(re.findall(r"(?m)^([\w.]+):\s+(\S+)$", output))


@pytest.mark.parametrize("seed", range(25))
def test_milenage_agrees(seed):
    random = Random(seed)
    k, op, rand, amf = (random.randbytes(size) for size in (16, 16, 16, 2))
    sqn, milenage = 32 * random.randrange(1, 1 << 25), Milenage(k, op=op)
    given = ["-k", k.hex(), "-O", op.hex(), "-f", amf.hex(), "-r", rand.hex()]
    theirs, ours = generate(*given, "-s", sqn), milenage.vector(rand, sqn, amf)
    for name, value in ours._asdict().items():
        assert theirs[name.upper()] == value.hex()
    assert generate(*given, "-A", milenage.auts(rand, sqn).hex())["SQN.MS"] == str(sqn)


@pytest.mark.parametrize("seed", range(25))
def test_xor_agrees(seed):
    random = Random(seed)
    k, rand, amf = (random.randbytes(size) for size in (16, 16, 2))
    given = ["-k", k.hex(), "-f", amf.hex(), "-r", rand.hex()]
    theirs = generate(*given, "-s", 32 * random.randrange(2, 1 << 25), algorithm="XOR")
    sqn, xor = int(theirs["SQN"]), Xor(k)  # It is not always the one that was asked for.
    for name, value in xor.vector(rand, sqn, amf)._asdict().items():
        assert theirs[name.upper()] == value.hex()
    assert generate(*given, "-A", xor.auts(rand, sqn).hex(), algorithm="XOR")["SQN.MS"] == str(sqn)
