"""What a buggy phone would do in one test case of the UE suite, and what a correct one may do."""

import re

import pytest

from support.tampering.rewriting import header, later, run, sip, text

OTHER = "sip:other@other.example"
SDP = "application/sdp"
MMTEL = "urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"
CIVIC = (
    "<civicAddress xmlns='urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr'>"
    "<country>FR</country></civicAddress>"
)
CIRCLE = (
    "<s:Circle xmlns:s='http://www.opengis.net/pidflo/1.0' srsName='urn:ogc:def:crs:EPSG::4326'>"
    "<pos xmlns='http://www.opengis.net/gml'> -33.9\r\n 151.2 </pos>"
    "<s:radius uom='urn:ogc:def:uom:EPSG::9001'>30</s:radius></s:Circle>"
)


def followed_by(where, start):
    def rewrite(message, _):
        return [message, message.without("RSeq", "Require").with_body("").with_start(start)]

    return sip(where, rewrite)


def first(earlier, method):
    return next(each for each in earlier if each.method == method and not each.status)


def with_call_id_of(method):
    return lambda message, earlier: [
        message.with_header("Call-ID", first(earlier, method)["Call-ID"])
    ]


def with_first_response(old="^", new=""):
    """Each later REGISTER has the credentials that answered the challenge."""

    def rewrite(message, earlier):
        return [message.with_header("Authorization", re.sub(old, new, earlier[1]["Authorization"]))]

    return sip(LATER_REGISTER, rewrite)


def sms(old, new):
    return text("^MESSAGE", f"(?s){old}", new)


LATER_REGISTER = r"^REGISTER.*CSeq: [3-9]"
DEREGISTER = r"^REGISTER.*Expires: 0"
NEW_INVITE = r"^INVITE sip:User-.@"
HOLD = r"^(INVITE|UPDATE).*a=sendonly"
OTHER_CONTACT = "(?<=Contact: <sip:phone@127.0.0.1:)4", "3"
POINT = "<Point.*</Point>"
CALL_TO_B = "^INVITE sip:User-B@"
ANSWER = r"^SIP/2.0 200.*CSeq: 1 INVITE"

# A name, a test case, words of the reason, and the change.
FAULTS = [
    ("refresh with a wrong response", "TC_8_2", "not the one that the password gives",
     text(LATER_REGISTER, r'response="\w{4}', 'response="0000')),
    ("deregistration with a wrong response", "TC_8_3", "not the one that the password gives",
     text(DEREGISTER, r'response="\w{4}', 'response="0000')),
    ("old response under another algorithm", "TC_8_2", "must have algorithm=AKAv1-MD5",
     with_first_response("AKAv1-MD5", "MD5")),
    ("old response under another nonce", "TC_8_3", "must have nonce",
     with_first_response('nonce="', 'nonce="A')),
    ("same CSeq after 423", "TC_8_4", "CSeq", text("^REGISTER.*CSeq: 2", "CSeq: 2", "CSeq: 1")),
    ("refusal of another nonce", "TC_9_1", "must have the nonce",
     text("^REGISTER.*CSeq: 2", ' nonce="', ' nonce="AAAA')),
    ("AUTS for another nonce", "TC_9_2", "must have the nonce",
     text("auts=", ' nonce="', ' nonce="AAAA')),
    ("subscription under the registration's Call-ID", "TC_8_1", "Call-ID must be new",
     sip("^SUBSCRIBE", with_call_id_of("REGISTER"))),
    ("second call under the first one's Call-ID", "TC_15_25", "Call-ID must be new",
     sip(CALL_TO_B, with_call_id_of("INVITE"))),
    ("SMS under the subscription's Call-ID", "TC_18_1", "Call-ID must be new",
     sip("^MESSAGE", with_call_id_of("SUBSCRIBE"))),
    ("somebody else's preferred identity", "TC_12_12", "P-Preferred-Identity",
     header(NEW_INVITE, f"P-Preferred-Identity: <{OTHER}>")),
    ("call for another service", "TC_12_12", "Accept-Contact",
     text(NEW_INVITE, "(Accept-Contact.*)mmtel", r"\1other")),
    ("hold for another service", "TC_15_11", "icsi-ref", text(HOLD, "mmtel", "other")),
    ("answer without the service", "TC_12_13", "icsi-ref",
     text(ANSWER, ';[^;]*icsi-ref="[^"]*"', "")),
    ("answer before the user's", "TC_12_13", "must ring until its user answers",
     followed_by("^SIP/2.0 180", "SIP/2.0 486 Busy Here")),
    ("answer to a cancelled call", "TC_15_28", "200", text("^SIP/2.0 487", "487 .*\r", "200 OK\r")),
    ("media for another host", "TC_12_2", "c= must have the UE's address",
     text("v=0", "c=IN IP4 127.0.0.1", "c=IN IP4 127.0.0.9")),
    ("waiting call with a wrong port", "TC_15_27", "RTP must come from",
     text("^SIP/2.0.*v=0", "m=audio 4", "m=audio 3")),
    ("conference with a wrong port", "TC_15_17", "RTP must come from",
     text("v=0", "m=audio 4", "m=audio 3")),
    ("timed call with a wrong port", "TC_22_1", "RTP must come from",
     text("v=0", "m=audio 4", "m=audio 3")),
    ("hold with a wrong port", "TC_15_11", "RTP must come from",
     text(HOLD, "m=audio 4", "m=audio 3")),
    ("hold of the target with a wrong port", "TC_15_25", "RTP must come from",
     text(r"^\w+ sip:User-B-Contact.*a=sendonly", "m=audio 4", "m=audio 3")),
    ("ringing after the resources are lost", "TC_12_13", "which the 183 had",
     text(r"^SIP/2.0 200.*\d UPDATE", "curr:qos local sendrecv", "curr:qos local none")),
    ("UPDATE with another port in Contact", "TC_12_12", "protected server port",
     text("^UPDATE", *OTHER_CONTACT)),
    ("200 to UPDATE with another port in Contact", "TC_12_13", "protected server port",
     text(r"^SIP/2.0 200.*\d UPDATE", *OTHER_CONTACT)),
    ("offer in the ACK", "TC_12_12", "must not make an offer",
     sip("^ACK", lambda e, earlier: [e.with_body(first(earlier, "INVITE").sdp, SDP)])),
    ("first call that replaces one", "TC_12_12", "Replaces must be absent",
     header(NEW_INVITE, "Replaces: a;to-tag=b;from-tag=c")),
    ("only call said to be waiting", "TC_12_13", "has no other",
     header("^SIP/2.0 180", "Alert-Info: <urn:alert:service:call-waiting>")),
    ("answer as somebody else", "TC_12_13", "P-Preferred-Identity",
     header(ANSWER, f"P-Preferred-Identity: <{OTHER}>")),
    ("answer with an unknown extension", "TC_12_13", "Require must not",
     header(ANSWER, "Require: other")),
    ("AMR that the m= line lacks", "TC_12_12", "must have AMR",
     text("v=0", "AVP 96 97 98", "AVP 0")),
    ("hold with two directions", "TC_15_11", "one direction", text(HOLD, r"\Z", "a=sendrecv\r\n")),
    ("Replaces twice", "TC_15_25", "only one Replaces",
     text("^REFER", "(Replaces=[^&]*&)", r"\1\1")),
    ("Replaces unescaped", "TC_15_25", "must escape", text("^REFER", "%3B", ";")),
    ("location of another media type", "TC_19_1_1", "PIDF location object",
     text("^INVITE", "application/pidf", "application/other")),
    ("XCAP for another host", "TC_15_1", "Host must name", text("^PUT", "Host: ", "Host: x")),
    ("XCAP as somebody else", "TC_15_1", "X-3GPP-Intended-Identity",
     header("^PUT", f'X-3GPP-Intended-Identity: "{OTHER}"')),
    ("XCAP as nobody", "TC_15_1", "X-3GPP-Intended-Identity",
     header("^PUT", 'X-3GPP-Intended-Identity: "<%"')),
    ("hold that loses its resources", "TC_15_11", "must stay met",
     text(HOLD, "curr:qos local sendrecv", "curr:qos local none")),
    ("hold that adds live video", "TC_15_11", "must hold each stream",
     text(HOLD, r"\Z", "m=video 40200 RTP/AVP 31\r\n")),
    ("hold that drops AMR", "TC_15_11", "must have AMR",
     text(HOLD, r"(?s)RTP/AVP [\d ]+(.*?)a=rtpmap.*0-15\r\n", r"RTP/AVP 0\1")),
    ("events at no codec's rate", "TC_12_2", "telephone-event",
     text("v=0", "event/8000", "event/44100")),
    ("transfer by BYE", "TC_15_25", "Refer-To",
     text("^REFER", r"\?Replaces", ";method=BYE?Replaces")),
    ("transfer with two targets", "TC_15_25", "Refer-To", header("^REFER", f"Refer-To: <{OTHER}>")),
    ("transfer that replaces the wrong call", "TC_15_25", "Replaces must name",
     sip("^REFER", lambda e, _: [e.with_header(
         "Refer-To", re.sub(r"(?<=Replaces=)\w+", e["Call-ID"], e["Refer-To"]))])),
    ("late session refresh", "TC_22_1", "must refresh", later(";refresher=", 20.0)),
    ("anonymous emergency call", "TC_19_1_1", "must be the emergency public user identity",
     text("^INVITE", "From: <[^>]*>", "From: <sip:anonymous@anonymous.invalid>")),
    ("location off the globe", "TC_19_1_1", "latitude", text("^INVITE", "43.62", "143.62")),
    ("location without a longitude", "TC_19_1_1", "location-info/Point/pos",
     text("^INVITE", " 7.05", "")),
    ("location in unknown coordinates", "TC_19_1_1", "WGS 84",
     text("^INVITE", "::4326", "::27700")),
    ("location under a URI of no use", "TC_19_1_1", "Geolocation",
     text("^INVITE", "<cid:", "<ftp:")),
    ("SMS to nobody", "TC_18_1", "must have a destination",
     sms("\x10\x01\x07\x08\x91QU\x10\x00", "\x0c\x01\x07\x00\x91")),
    ("SMS longer than it says", "TC_18_1", "is bad", sms("\x05\xc8", "\x01\xc8")),
    ("SMS-COMMAND for SMS-SUBMIT", "TC_18_1", "SMS", sms("\x10\x01\x07", "\x10\x02\x07")),
    ("RP-ACK with a report of the wrong type", "TC_18_2", "SMS", sms("A\x02\x00", "A\x02\x01")),
    ("SMS to a phone that has not asked for any", "TC_18_2", "smsip",
     text("^REGISTER", r";\+g.3gpp.smsip", "")),
    ("OIR with no truth value", "TC_15_2", "OIR must be active",
     text("^PUT", "active='true'", "active='yes'")),
    ("OIR with an unknown default", "TC_15_2", "OIR must no longer",
     text("^PUT", "presentation-not-restricted", "off")),
    ("forwarding to a second target", "TC_15_5", "no other may forward",
     text("^PUT", "<p:rule id.*</p:rule>",
          lambda e: e[0] + re.sub("sip:[^<]*", OTHER, e[0]).replace("id='", "id='second"))),
    ("forwarding left on for a busy user", "TC_15_5", "no active rule",
     text("^PUT.*'false'", "'false'(>.*?>)", "'true'\\1<p:rule id='b'><p:conditions><busy/>"
          f"</p:conditions><p:actions><forward-to><target>{OTHER}</target></forward-to>"
          "</p:actions></p:rule>")),
    ("XCAP with the wrong media type", "TC_15_1", "was refused",
     text("^PUT", "xcap-att", "xcap-el")),
]  # fmt: skip

LEGAL = [
    ("the last response again", "TC_8_2", with_first_response()),
    ("the last response under the next count", "TC_8_3", with_first_response("0001", "0002")),
    ("deregistration of every contact", "TC_8_3",
     text(DEREGISTER, "Contact: .*\r", "Contact: *\r")),
    ("expiry in Contact", "TC_8_2",
     text("^REGISTER", r"(?s)(smsip)(\r.*)Expires: (\d+)\r\n", r"\1;expires=\3\2")),
    ("a preferred identity of its own", "TC_12_12",
     header(NEW_INVITE, "P-Preferred-Identity: <sip:PublicId1@3gpp.org>, <tel:+331234567>")),
    ("several services", "TC_15_11", text("icsi-ref", MMTEL, f"urn%3Aurn-7%3Aother,{MMTEL}")),
    ("another preference first", "TC_12_12",
     text(NEW_INVITE, "Accept-Contact: ", "Accept-Contact: *;audio, ")),
    ("hold without preconditions", "TC_15_11", text(HOLD, "a=(curr|des):.*\n", "")),
    ("hold with preconditions one way", "TC_15_11", text(HOLD, "local sendrecv", "local send")),
    ("UPDATE without the service in Contact", "TC_12_12", text("^UPDATE", r">;\+g.*\r", ">\r")),
    ("hold with a refused video stream", "TC_15_11",
     text(r"^(INVITE|UPDATE).*o=- 1 [3-9]", r"\Z", "m=video 0 RTP/AVP 31\r\n")),
    ("a slow answer", "TC_12_13", later(ANSWER, 3.0)),
    ("487 before the 200 to CANCEL", "TC_15_28", later(r"^SIP/2.0 200.*\d CANCEL", 0.2)),
    ("the last SDP again in the ACK", "TC_12_12", sip("^ACK", lambda e, earlier: [
        e.with_body([each.sdp for each in earlier if each.sdp][-1], SDP)])),
    ("XCAP as the user", "TC_15_1", header("^PUT", 'X-3GPP-Intended-Identity: "tel:+331234567"')),
    ("XCAP with a port in Host", "TC_15_1", text("^PUT", "Host: .*\r", "Host: XCAP.3gpp.org:80\r")),
    ("a civic address", "TC_19_1_1", text("^INVITE", POINT, CIVIC)),
    ("a circle in the south", "TC_19_1_1", text("^INVITE", POINT, CIRCLE)),
    ("a point with a height", "TC_19_1_1", text("^INVITE", "4326(.*7.05)", r"4979\1 120")),
    ("SMS that asks for a status report", "TC_18_1", sms("\x10\x01\x07", "\x10\x21\x07")),
    ("RP-ACK without a report", "TC_18_2", sms("A\x02\x00\x00", "")),
    ("OIR active by default", "TC_15_2", text("^PUT", " active='true'", "")),
    ("OIR switched off as a whole", "TC_15_2", text("^PUT.*not-restricted", "'true'", "'0'")),
    ("forwarding ended by rule-deactivated", "TC_15_5",
     text("^PUT.*'false'", "'false'(>.*?>)", "'true'\\1<p:rule id='cfu'><p:conditions>"
          f"<rule-deactivated/></p:conditions><p:actions><forward-to><target>{OTHER}</target>"
          "</forward-to></p:actions></p:rule>")),
]  # fmt: skip


@pytest.mark.parametrize(
    ("case", "words", "change"), [pytest.param(*row[1:], id=row[0]) for row in FAULTS]
)
def test_a_mistake_fails_for_the_right_reason(case, words, change):
    verdict, reason = run(case, change)
    assert verdict == "fail" and words in reason, f"{verdict} {reason}"


@pytest.mark.parametrize(("case", "change"), [pytest.param(*row[1:], id=row[0]) for row in LEGAL])
def test_another_right_way_passes(case, change):
    verdict, reason = run(case, change)
    assert verdict == "pass", reason


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        (text(LATER_REGISTER, r'response="\w{4}', 'response="0000'), "fail"),
        (text(LATER_REGISTER, 'username="', 'username="x'), "fail"),
        (text(LATER_REGISTER, "Authorization: .*\n", ""), "pass"),
        (text(LATER_REGISTER, r'( nonce|response)="[^"]*"', r'\1=""'), "pass"),
        (with_first_response(), "pass"),
    ],
)
def test_with_sip_digest_a_later_register_has_right_credentials_or_none(change, verdict):
    found, reason = run("TC_8_2", change, "pc_IMS_Sec=false", "pc_IMS_Digest=true")
    assert found == verdict, reason
