"""The external functions of GBA, where each is described."""

import base64
import hmac
from html import escape

from pyttcn.interpreter.plugin import DecodeError, Reference, environment
from pyttcn.stdlib.http import credentials
from pyttcn.stdlib.http.messages import Record, body_of, read_url, with_header
from pyttcn.stdlib.sip.authentication import digest
from pyttcn.stdlib.sip.authentication.aka_keys import algorithm_of
from pyttcn.stdlib.sip.recent import Recent
from pyttcn.stdlib.xml import documents

_NAMESPACE = "uri:3gpp-gba"  # TS 24.109 annex C


def _sessions() -> Recent[str, Record]:
    """Stands for Zn, between the BSFs and NAFs of one side."""
    sessions: Recent[str, Record] = environment().shared.setdefault("gba", Recent(1024))
    return sessions


def _octets(text: str) -> bytes:
    try:
        return base64.b64decode(text, validate=True)
    except ValueError:
        return b""


def f_gba_naf_key(session: Record, naf: str, protocol: bytes) -> bytes:
    parts = b"gba-me", session["rand"], session["impi"].encode(), naf.encode() + protocol
    string = b"\x01" + b"".join(part + len(part).to_bytes(2) for part in parts)
    return hmac.digest(session["ks"], string, "sha256")


def fx_base64(data: bytes) -> str:
    return base64.b64encode(data).decode()


def fx_host(url: str) -> str:
    return read_url(url).host


def fx_publish(session: Record, lifetime: str) -> str:
    _sessions().add(session["btid"], session)
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<BootstrappingInfo xmlns="{_NAMESPACE}">'
        f"<btid>{escape(session['btid'])}</btid><lifetime>{escape(lifetime)}</lifetime>"
        "</BootstrappingInfo>"
    )


def fx_find(btid: str, session: Reference) -> bool:
    if btid in _sessions():
        session.value = _sessions()[btid]
    return btid in _sessions()


def fx_resynchronised(keys: Record, rand: bytes, text: str) -> int:
    auts = _octets(text)
    sqn = algorithm_of(keys).open_auts(rand, auts) if len(auts) == 14 else None
    return -1 if sqn is None else sqn


def fx_introduce(request: Record, impi: str) -> Record:
    """The first request only names the subscriber (TS 24.109 clause 4.2)."""
    url = read_url(request["target"])
    fields = {"username": impi, "realm": url.host, "nonce": "", "uri": url.target, "response": ""}
    return with_header(request, "Authorization", credentials.write_credentials(fields))


def fx_open_challenge(
    response: Record, keys: Record, sqn: int, vector: Reference, auts: Reference
) -> str:
    challenge, aka = credentials.challenge_in(response), algorithm_of(keys)
    nonce = _octets(challenge.get("nonce", ""))
    if not digest.is_aka(challenge) or len(nonce) < 32:
        return f"the BSF answered {response['status']}, with no AKA challenge"
    opened = aka.open_autn(nonce[:16], nonce[16:32])
    if opened is None:
        return "the MAC in the BSF's challenge is wrong: the two sides have different keys"
    vector.value = opened[1]._asdict()
    auts.value = "" if opened[0] > sqn else fx_base64(aka.auts(nonce[:16], sqn))
    return ""


def fx_btid(response: Record) -> str:
    try:
        btid = documents.parse(body_of(response)).findtext(f"{{{_NAMESPACE}}}btid")
    except DecodeError:
        return ""
    return btid.strip() if btid and credentials.proof_in(response) else ""
