"""The external functions of SDP_Text and SDP_OfferAnswer."""

from pyttcn.interpreter.plugin import DecodeError, trusted
from pyttcn.stdlib.sdp import codec
from pyttcn.stdlib.sdp.attributes import Record


@trusted
def f_sdp_encode(sdp: Record) -> str:
    return codec.encode(sdp)


@trusted
def f_sdp_decode(text: str) -> Record:
    return codec.decode(text)


@trusted
def f_sdp_fault(text: str) -> str:
    try:
        codec.decode(text)
    except DecodeError as error:
        return str(error)
    return ""


@trusted
def f_same_name(one: str, other: str) -> bool:
    return one.lower() == other.lower()
