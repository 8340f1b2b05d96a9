"""The monitor's rules. Users waive them by id, so an id never changes.

To add one, write a row here, call `message.breaks(ID, ...)` in the file for its group, and give it
a pair of exchanges in the tests: one that breaks it and one that does not. If a lost packet could
seem to break it, name it in `captures/findings.py` too.
"""

from typing import NamedTuple


class Rule(NamedTuple):
    id: str
    clause: str
    summary: str


def _rules(*rows: tuple[str, str, str]) -> list[Rule]:
    return [Rule(name, f"RFC {clause}", summary) for name, clause, summary in rows]


# fmt: off
GROUPS: dict[str, list[Rule]] = {
    "The form of a message": _rules(
        ("message-syntax", "3261 7", "A message has a start line, headers and an empty line."),
        ("sip-version", "3261 7.1", "The version is SIP/2.0."),
        ("status-code", "3261 7.2", "A status code lies between 100 and 699."),
        ("request-uri", "3261 19.1.1", "A Request-URI has no headers and no method parameter."),
        ("header-missing", "3261 8.1.1", "A message has Via, From, To, Call-ID and CSeq."),
        ("header-syntax", "3261 25.1", "A header follows its grammar."),
        ("header-repeated", "3261 7.3.1", "Only a header that holds a list has several lines."),
        ("max-forwards", "3261 8.1.1.6", "A request has Max-Forwards, of at most 255."),
        ("content-length", "3261 20.14", "Content-Length is the size of the body."),
        ("content-length-missing", "3261 18.3", "A message on a stream has Content-Length."),
        ("content-type-missing", "3261 20.15", "A message with a body has Content-Type."),
        ("via-protocol", "3261 8.1.1.7", "Via names SIP/2.0."),
        ("via-transport", "3261 18.1.1", "The top Via names the transport that is used."),
        ("via-branch", "3261 8.1.1.7", "The top Via has a branch that begins with z9hG4bK."),
        ("cseq-method", "3261 8.1.1.5", "CSeq names the method of its request."),
        ("cseq-range", "3261 8.1.1.5", "The sequence number is below 2**31."),
        ("from-tag", "3261 8.1.1.3", "From has a tag."),
        ("to-tag", "3261 8.2.6.2", "To has a tag in every response but 100."),
        ("contact-missing", "3261 12", "What can set a dialog's target has a Contact."),
        ("contact-uri", "3261 8.1.1.8", "That Contact is one SIP or SIPS URI."),
        ("contact-sips", "3261 8.1.1.8", "A request to a SIPS URI has a SIPS URI as Contact."),
        ("challenge-missing", "3261 22", "A 401 or 407 holds a challenge."),
        ("allow-missing", "3261 8.2.1", "A 405 has Allow."),
        ("extension-unnamed", "3261 21.4", "A 420 has Unsupported, and a 421 has Require."),
    ),
    "Registrations": _rules(
        ("register-uri", "3261 10.2", "The Request-URI of a REGISTER has no user."),
        ("register-wildcard", "3261 10.2.2", "Contact: * comes with Expires: 0."),
        ("register-expires", "3261 10.3", "A 2xx says when each binding expires."),
        ("min-expires-missing", "3261 10.3", "A 423 has Min-Expires."),
    ),
    "Transactions": _rules(
        ("branch-reused", "3261 8.1.1.7", "Each new request has a new branch."),
        ("response-unmatched", "3261 8.2.6.2", "A response has its request's Call-ID and CSeq."),
        ("response-via", "3261 8.2.6.2", "A response has its request's Vias, in their order."),
        ("response-from", "3261 8.2.6.2", "A response has its request's From."),
        ("response-to", "3261 8.2.6.2", "A response has its request's To, and at most adds a tag."),
        ("response-twice", "3261 17.2", "A server gives one final response to a request."),
        ("response-missing", "3261 8.2", "Every request but ACK is answered."),
        ("ack-missing", "3261 13.2.2.4", "Every final response to an INVITE is acknowledged."),
        ("ack-unmatched", "3261 13.2.2.4", "An ACK has the CSeq and tags of a final response."),
        ("ack-differs", "3261 17.1.1.3", "The ACK for a refusal repeats the INVITE's fields."),
        ("cancel-differs", "3261 9.1", "A CANCEL repeats the fields of its request."),
        ("cancel-early", "3261 9.1", "A CANCEL waits for a provisional response."),
        ("cancel-require", "3261 9.1", "A CANCEL has no Require or Proxy-Require."),
        ("cancel-unfinished", "3261 9.2", "An INVITE that is cancelled gets a final response."),
    ),
    "Dialogs": _rules(
        ("cseq-order", "3261 12.2.1.1", "Each request of a series has a higher CSeq."),
        ("dialog-tags", "3261 12.2.1.1", "A request in a dialog has its Call-ID and both tags."),
        ("dialog-uris", "3261 12.2.1.1", "From and To keep their URIs throughout a dialog."),
        ("tag-outside-dialog", "3261 8.1.1.2", "A request outside a dialog has no tag in To."),
        ("remote-target", "3261 12.2.1.1", "A request in a dialog goes to the other's Contact."),
        ("route-set", "3261 12.2.1.1", "A request in a dialog has the route set as its Route."),
        ("record-route", "3261 12.1.1", "A response that makes a dialog copies Record-Route."),
        ("invite-overlap", "3261 14.1", "An INVITE waits until the one before it is answered."),
        ("bye-early", "3261 15", "The callee sends BYE only after its 2xx is acknowledged."),
        ("request-after-bye", "3261 15.1.1", "Whoever has sent BYE does not go on with the call."),
    ),
    "Reliable provisional responses": _rules(
        ("reliable-unasked", "3262 3", "A response is reliable only if the INVITE allows 100rel."),
        ("reliable-required", "3262 3", "It is reliable if the INVITE requires 100rel."),
        ("reliable-100", "3262 3", "A 100 is never reliable."),
        ("reliable-overlap", "3262 3", "The second one waits for the PRACK of the first."),
        ("rseq-missing", "3262 3", "RSeq and Require: 100rel come together."),
        ("rseq-order", "3262 3", "RSeq begins between 1 and 2**31 - 1, and rises by one."),
        ("rack", "3262 7.2", "A PRACK's RAck names a response that still needs one."),
        ("prack-missing", "3262 4", "Every reliable provisional response gets a PRACK."),
        ("success-before-prack", "3262 3", "A 2xx waits for the PRACK of a response with SDP."),
    ),
    "Offers and answers": _rules(
        ("sdp-syntax", "3264 5", "An offer or answer is valid SDP."),
        ("sdp-rtpmap", "3264 6.1", "Each payload type has its codec: by rtpmap, or static."),
        ("offer-missing", "3261 13.2.1", "The INVITE or its first reliable response has an offer."),
        ("offer-overlap", "3264 4", "An offer waits until the sender's last one is settled."),
        ("offer-in-prack", "6337 2.2", "Only the PRACK for an answer can hold an offer."),
        ("offer-streams", "3264 8", "A new offer has no fewer m= lines than the session."),
        ("answer-missing", "3261 13.2.1", "An offer in an INVITE or its 2xx gets an answer."),
        ("prack-answer-missing", "3262 5", "So does one in a reliable response or a PRACK."),
        ("update-answer-missing", "3311 5.2", "So does one in an UPDATE."),
        ("answer-changed", "6337 3.1.1", "All responses to one INVITE hold the same SDP."),
        ("answer-streams", "3264 6", "An answer has the offer's m= lines, in their order."),
        ("answer-formats", "3264 6.1", "An accepted stream has one of the offer's formats."),
        ("answer-direction", "3264 6.1", "Its direction is one that the offer allows."),
        ("answer-port", "3264 8.2", "A stream that is offered with port 0 is answered so."),
        ("answer-time", "3264 6", "An answer has the offer's t= line."),
        ("origin-changed", "3264 8", "Nothing but the version changes in the o= line."),
        ("origin-version", "3264 8", "SDP that has changed has a higher o= version."),
        ("origin-step", "3264 8", "The o= version rises by one."),
        ("payload-remapped", "3264 8.3.2", "A dynamic payload type keeps its codec."),
    ),
    "Session timers": _rules(
        ("session-interval", "4028 4", "Session-Expires is at least 90 s, and at least Min-SE."),
        ("session-interval-raised", "4028 9", "A 2xx does not lengthen the session interval."),
        ("min-se", "4028 5", "Min-SE is at least 90 s. Of the responses, only 422 has it."),
        ("min-se-missing", "4028 6", "A 422 has Min-SE."),
        ("refresher", "4028 9", "A 2xx names a refresher that the request allows."),
        ("timer-require", "4028 9", "A 2xx that makes the client refresh requires timer."),
    ),
    "Subscriptions": _rules(
        ("event-missing", "6665 8.2.1", "SUBSCRIBE and NOTIFY have Event."),
        ("subscribe-expires", "6665 3.1.1", "A 2xx has Expires, no longer than was asked for."),
        ("subscription-state", "6665 4.2.2", "A NOTIFY has Subscription-State."),
        ("notify-expires", "6665 4.2.2", "An active or pending state says when it expires."),
        ("notify-unmatched", "6665 8.2.1", "A NOTIFY has the event and id of a subscription."),
        ("notify-after-end", "6665 4.4.1", "No NOTIFY follows the one that says terminated."),
        ("notify-missing", "6665 4.2.1.2", "A subscription that is accepted gets a NOTIFY."),
    ),
}
# fmt: on

RULES = {rule.id: rule for group in GROUPS.values() for rule in group}
