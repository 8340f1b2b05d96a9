"""The external functions of SIP_Authentication, where each is described."""

import base64

from pyttcn.interpreter.plugin import PluginError, environment
from pyttcn.stdlib.sip.authentication import digest, server
from pyttcn.stdlib.sip.authentication.aka_keys import algorithm_of
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.functions.agents import agent_numbered, current_stack
from pyttcn.stdlib.sip.recent import Recent


def _fields(challenge: Record) -> digest.Fields:
    fields = digest.read_fields(challenge.get("digestCln", ()))
    if "realm" not in fields or "nonce" not in fields or digest.hash_name(fields) is None:
        raise PluginError(
            "the challenge must be Digest, with a realm, a nonce and a known algorithm"
        )
    return fields


def fx_use_aka(number: int, keys: Record, sqn: int) -> None:
    credentials = agent_numbered(number).credentials
    credentials.aka, credentials.sqn = algorithm_of(keys), sqn


def f_digest_challenge(realm: str, algorithm: str, qop: str, stale: bool) -> Record:
    fields = digest.new_challenge(realm, current_stack().token(128), algorithm, qop)
    return digest.write_challenge({**fields, "stale": "true"} if stale else fields)


def f_aka_challenge(realm: str, vector: Record, qop: str) -> Record:
    nonce = base64.b64encode(vector["rand"] + vector["autn"]).decode()  # RFC 3310 clause 3.2
    return digest.write_challenge(digest.new_challenge(realm, nonce, "AKAv1-MD5", qop))


def f_aka_rand(challenge: Record) -> bytes:
    fields = digest.read_fields(challenge.get("digestCln", ()))
    try:
        nonce = base64.b64decode(fields.get("nonce", ""))
    except ValueError:
        return b""
    return nonce[:16] if digest.is_aka(fields) and len(nonce) >= 32 else b""


def f_credentials_fault(
    request: Record, challenge: Record, user: str, password: bytes, status: int
) -> str:
    field = "proxyAuthorization" if status == 407 else "authorization"  # RFC 3261 clause 22.3
    counts = environment().shared.setdefault("sip nonce counts", Recent(4096))
    return server.fault(request, field, _fields(challenge), user, password, counts)


def f_aka_vector(keys: Record, sqn: int, amf: bytes, rand: bytes) -> Record:
    rand = rand or current_stack().random.randbytes(16)
    return algorithm_of(keys).vector(rand, sqn, amf)._asdict()


def f_aka_resynchronised(request: Record, challenge: Record, keys: Record) -> int:
    sqn = server.resynchronised(request, _fields(challenge), algorithm_of(keys))
    return -1 if sqn is None else sqn
