"""What SIPp sends by itself: to end a call that has failed, and to answer a stray request."""

_CONTACT = "Contact: <sip:sipp@[local_ip]:[local_port];transport=[transport]>"
_HOPS = "Max-Forwards: 70"
_NO_BODY = "Content-Length: 0"


def _request(method: str, via: str, number: str, *others: str) -> str:
    dialog = "[last_From]", "[last_To]", "Call-ID: [call_id]", f"CSeq: [{number}] {method}"
    return "\n".join((f"{method} [last_Request_URI] SIP/2.0", via, *dialog, *others, _NO_BODY))


_OWN_VIA = "Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]"
_OF_AN_ACK = "last_cseq_number", _CONTACT, _HOPS, "Subject: Performance Test"
_COPIED = (f"[last_{each}]" for each in ("Via", "From", "To", "Call-ID", "CSeq"))

DEFAULT_MESSAGES = {
    "ack": _request("ACK", "[last_Via]", *_OF_AN_ACK),
    "ack2": _request("ACK", _OWN_VIA, *_OF_AN_ACK),
    "bye": _request("BYE", _OWN_VIA, "last_cseq_number+1", _HOPS, _CONTACT),
    "cancel": _request("CANCEL", "[last_Via]", "last_cseq_number", _HOPS, _CONTACT),
    "200": "\n".join(("SIP/2.0 200 OK", *_COPIED, _CONTACT.replace("sipp@", ""), _NO_BODY)),
    "3pcc_abort": "call-id: [call_id]\ninternal-cmd: abort_call",
}
