"""The external functions of SDP_Text and SDP_OfferAnswer."""

from pyttcn.interpreter.plugin import DecodeError, trusted
from pyttcn.stdlib.sdp import codec, formats, streams
from pyttcn.stdlib.sdp.attributes import Record


@trusted
def f_sdp_encode(sdp: Record) -> str:
    return codec.encode(sdp)


@trusted
def f_sdp_decode(text: str) -> Record:
    return streams.read(text)


@trusted
def f_sdp_fault(text: str) -> str:
    try:
        codec.decode(text)
    except DecodeError as error:
        return str(error)
    return ""


@trusted
def fx_with_dtmf_rates(own: list[Record], dtmf: Record) -> list[Record]:
    return formats.with_dtmf_rates(own, dtmf)


@trusted
def fx_shared_formats(offered: Record, own: list[Record], dtmf: Record) -> list[str]:
    return formats.shared(offered, own, dtmf)
