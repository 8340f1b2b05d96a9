"""TCCOpenSecurity_Functions: the digests, and not the ciphers."""

import hashlib
import hmac

from pyttcn.interpreter.plugin import Reference, environment
from pyttcn.stdlib.titan.values import to_bytes


def f_calculateMD5_oct(data: bytes) -> bytes:
    return hashlib.md5(data).digest()


def f_calculateMD5(text: str) -> str:
    return f_calculateMD5_oct(to_bytes(text)).hex()


def f_calculateSHA1_oct(data: bytes) -> bytes:
    return hashlib.sha1(data).digest()


def f_calculateSHA1(text: str) -> str:
    return f_calculateSHA1_oct(to_bytes(text)).hex()


def f_calculateDigestHA1(
    nonce: str, cnonce: str, user: str, realm: str, password: str, algorithm: str
) -> str:
    """RFC 2617 clause 3.2.2.2."""
    secret = f_calculateMD5(f"{user}:{realm}:{password}")
    is_session = algorithm.lower() == "md5-sess"
    return f_calculateMD5(f"{secret}:{nonce}:{cnonce}") if is_session else secret


def f_calculateDigestResponse(
    nonce: str,
    cnonce: str,
    user: str,
    realm: str,
    password: str,
    algorithm: str,
    count: str,
    method: str,
    qop: str,
    uri: str,
    body_hash: str,
) -> str:
    """RFC 2617 clause 3.2.2.1."""
    secret = f_calculateDigestHA1(nonce, cnonce, user, realm, password, algorithm)
    request = f"{method}:{uri}:{body_hash}" if qop.lower() == "auth-int" else f"{method}:{uri}"
    protection = f"{count}:{cnonce}:{qop}:" if qop else ""
    return f_calculateMD5(f"{secret}:{nonce}:{protection}{f_calculateMD5(request)}")


def f_calculateRAND_oct(length: int) -> bytes:
    return environment().random.randbytes(length)


def f_calculateHMACMD5(data: bytes, key: bytes) -> bytes:
    return hmac.digest(key, data, "md5")


def f_calculate_HMAC_MD5(key: bytes, data: bytes, length: int) -> bytes:
    return hmac.digest(key, data, "md5")[:length]


def f_calculate_HMAC_SHA1(key: bytes, data: bytes, length: int) -> bytes:
    return hmac.digest(key, data, "sha1")[:length]


def f_calculate_HMAC_SHA256(key: bytes, data: bytes, length: int) -> bytes:
    return hmac.digest(key, data, "sha256")[:length]


def f_Digest_data(algorithm: str, data: bytes, digest: Reference) -> str:
    try:
        digest.value = hashlib.new(algorithm, data).digest()
    except (ValueError, TypeError):
        return "Digest_Not_Supported"
    return "Digest_OK"


def f_HMAC_data(algorithm: str, key: bytes, data: bytes, digest: Reference) -> str:
    try:
        digest.value = hmac.digest(key, data, algorithm)
    except (ValueError, TypeError):
        return "Digest_Not_Supported"
    return "TCCOpenSecurity_Result_OK"
