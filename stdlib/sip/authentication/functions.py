"""The external functions of SIP_Authentication, where each is described."""

import base64

from pyttcn.interpreter.plugin import PluginError, environment
from pyttcn.stdlib.sip.authentication import digest, server
from pyttcn.stdlib.sip.authentication.milenage import Milenage
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.functions.agents import agent_numbered, current_stack
from pyttcn.stdlib.sip.recent import Recent


def _milenage(keys: Record) -> Milenage:
    return Milenage(keys["k"], op=keys.get("op"), opc=keys.get("opc"))


def _fields(challenge: Record) -> digest.Fields:
    fields = digest.read_fields(challenge.get("digestCln", ()))
    if "realm" not in fields or "nonce" not in fields or digest.hash_name(fields) is None:
        raise PluginError(
            "the challenge must be Digest, with a realm, a nonce and a known algorithm"
        )
    return fields


def _challenge(realm: str, nonce: str, algorithm: str, qop: str) -> dict[str, str]:
    fields = {"realm": realm, "nonce": nonce, "algorithm": algorithm}
    if digest.hash_name(fields) is None:
        raise PluginError(f"not supported: the digest algorithm {algorithm}")
    return {**fields, "qop": qop} if qop else fields


def fx_use_aka(number: int, keys: Record, sqn: int) -> None:
    credentials = agent_numbered(number).credentials
    credentials.milenage, credentials.sqn = _milenage(keys), sqn


def f_digest_challenge(realm: str, algorithm: str, qop: str, stale: bool) -> Record:
    fields = _challenge(realm, current_stack().token(128), algorithm, qop)
    return digest.write_challenge({**fields, "stale": "true"} if stale else fields)


def f_aka_challenge(realm: str, vector: Record, qop: str) -> Record:
    nonce = base64.b64encode(vector["rand"] + vector["autn"]).decode()  # RFC 3310 clause 3.2
    return digest.write_challenge(_challenge(realm, nonce, "AKAv1-MD5", qop))


def f_aka_rand(challenge: Record) -> bytes:
    fields = digest.read_fields(challenge.get("digestCln", ()))
    try:
        nonce = base64.b64decode(fields.get("nonce", ""))
    except ValueError:
        return b""
    return nonce[:16] if digest.is_aka(fields) and len(nonce) >= 32 else b""


def f_credentials_fault(request: Record, challenge: Record, user: str, password: bytes) -> str:
    counts = environment().shared.setdefault("sip nonce counts", Recent(4096))
    return server.fault(request, _fields(challenge), user, password, counts)


def f_aka_vector(keys: Record, sqn: int, amf: bytes, rand: bytes) -> Record:
    return _milenage(keys).vector(rand or current_stack().random.randbytes(16), sqn, amf)._asdict()


def f_aka_resynchronised(request: Record, challenge: Record, keys: Record) -> int:
    sqn = server.resynchronised(request, _fields(challenge), _milenage(keys))
    return -1 if sqn is None else sqn
