"""Every header that has a type: its name, its field, its compact name and its grammar.

To add one, write a row here, and its record, field and `FieldName` in SIP_Types.ttcn.
"""

from pyttcn.stdlib.sip.codec.addresses import ADDRESS, NAME_ADDR
from pyttcn.stdlib.sip.codec.elements import (
    BRACKETED_URL,
    CALL_ID,
    CHALLENGE,
    COMMENT,
    CREDENTIALS,
    DECIMAL,
    MEDIA_TYPE,
    VIA,
    WARNING,
)
from pyttcn.stdlib.sip.codec.header_kinds import ContactHeader, Header, ListHeader, StackedHeader
from pyttcn.stdlib.sip.codec.parameters import BARE_PARAMETERS, PARAMETER
from pyttcn.stdlib.sip.codec.parameters import PARAMETERS as PARAMS
from pyttcn.stdlib.sip.codec.syntax import (
    ASCII_TEXT,
    FREE_TEXT,
    NUMBER,
    TOKEN,
    VISIBLE,
    WORD,
    WORD_OR_QUOTED,
    after,
    record,
    unless_ended,
)

_TOKEN_BODY = record(token=WORD_OR_QUOTED, params=PARAMS)
_URL_BODY = record(url=BRACKETED_URL, genericParams=PARAMS)
_ADDRESS_BODY = record(addressField=ADDRESS, params=PARAMS)
_ROUTE_BODY = record(nameAddr=NAME_ADDR, rrParam=PARAMS)
_CONTACT_ADDRESS = record(addressField=ADDRESS, contactParams=PARAMS)
_ACCEPT_BODY = record(mediaRange=MEDIA_TYPE, acceptParam=PARAMS)
_MECHANISM = record(mechName=TOKEN, mechParams=PARAMS)
_METHOD = after(" ", TOKEN)

# Headers are sent in this order; what a proxy needs comes first (RFC 3261 clause 7.3.1).
HEADERS: tuple[Header, ...] = (
    # RFC 3261
    StackedHeader("Via", "via", "v", viaBody=VIA, ordered=True),
    StackedHeader("Route", "route", routeBody=_ROUTE_BODY, ordered=True),
    StackedHeader("Record-Route", "recordRoute", routeBody=_ROUTE_BODY, ordered=True),
    Header("Max-Forwards", "maxForwards", forwards=NUMBER),
    Header("From", "fromField", "f", addressField=ADDRESS, fromParams=PARAMS),
    Header("To", "toField", "t", addressField=ADDRESS, toParams=PARAMS),
    Header("Call-ID", "callId", "i", callid=VISIBLE),
    Header("CSeq", "cSeq", seqNumber=NUMBER, method=_METHOD),
    ContactHeader("Contact", "contact", "m", contactAddresses=_CONTACT_ADDRESS),
    ListHeader("Proxy-Require", "proxyRequire", optionsTags=TOKEN),
    StackedHeader("Proxy-Authorization", "proxyAuthorization", body=CREDENTIALS),
    StackedHeader("Proxy-Authenticate", "proxyAuthenticate", challenges=CHALLENGE),
    StackedHeader("Authorization", "authorization", body=CREDENTIALS),
    StackedHeader("WWW-Authenticate", "wwwAuthenticate", challenges=CHALLENGE),
    ListHeader("Authentication-Info", "authenticationInfo", ainfo=PARAMETER),
    ListHeader("Accept", "accept", acceptArgs=_ACCEPT_BODY, may_be_empty=True),
    ListHeader("Accept-Encoding", "acceptEncoding", contentCoding=_TOKEN_BODY, may_be_empty=True),
    ListHeader("Accept-Language", "acceptLanguage", languageBody=_TOKEN_BODY, may_be_empty=True),
    ListHeader("Alert-Info", "alertInfo", alertInfoBody=_URL_BODY),
    ListHeader("Allow", "allow", methods=TOKEN, may_be_empty=True),
    ListHeader("Call-Info", "callInfo", callInfoBody=_URL_BODY),
    Header("Date", "date", sipDate=ASCII_TEXT),
    ListHeader("Error-Info", "errorInfo", errorInfoBody=_URL_BODY),
    Header("Expires", "expires", deltaSec=NUMBER),
    ListHeader("In-Reply-To", "inReplyTo", callids=CALL_ID),
    Header("MIME-Version", "mimeVersion", majorNumber=NUMBER, minorNumber=after(".", NUMBER)),
    Header("Min-Expires", "minExpires", deltaSec=NUMBER),
    Header("Organization", "organization", organization=FREE_TEXT),
    Header("Priority", "priority", priorityValue=TOKEN),
    Header("Reply-To", "replyTo", addressField=ADDRESS, replyToParams=PARAMS),
    ListHeader("Require", "require", optionsTags=TOKEN),
    Header("Retry-After", "retryAfter", deltaSec=NUMBER, comment=COMMENT, retryParams=PARAMS),
    Header("Server", "server", serverBody=FREE_TEXT),
    Header("Subject", "subject", "s", summary=FREE_TEXT),
    ListHeader("Supported", "supported", "k", optionsTags=TOKEN, may_be_empty=True),
    Header("Timestamp", "timeStamp", timeValue=DECIMAL, delay=unless_ended(after(" ", DECIMAL))),
    ListHeader("Unsupported", "unsupported", optionsTags=TOKEN),
    Header("User-Agent", "userAgent", userAgentBody=FREE_TEXT),
    ListHeader("Warning", "warning", warningValue=WARNING),
    # RFC 3262
    Header("RAck", "rAck", responseNum=NUMBER, seqNumber=after(" ", NUMBER), method=_METHOD),
    Header("RSeq", "rSeq", responseNum=NUMBER),
    # RFC 3265, 3903
    ListHeader("Allow-Events", "allowEvents", "u", eventTypes=TOKEN),
    Header("Event", "event", "o", eventType=TOKEN, eventParams=PARAMS),
    Header("Subscription-State", "subscriptionState", subState=TOKEN, substateParams=PARAMS),
    Header("SIP-ETag", "sipETag", entityTag=TOKEN),
    Header("SIP-If-Match", "sipIfMatch", entityTag=TOKEN),
    # RFC 3313, 3323, 3325, 3326
    ListHeader("P-Media-Authorization", "pMediaAuthorization", tokens=TOKEN),
    ListHeader("Privacy", "privacy", privValues=TOKEN, separator=";"),
    ListHeader("P-Asserted-Identity", "pAssertedID", addresses=_ADDRESS_BODY),
    ListHeader("P-Preferred-Identity", "pPreferredID", addresses=_ADDRESS_BODY),
    ListHeader("Reason", "reason", reasonValues=record(token=TOKEN, reasonParams=PARAMS)),
    # RFC 3327, 3608
    StackedHeader("Path", "path", routeBody=_ROUTE_BODY, ordered=True),
    StackedHeader("Service-Route", "serviceRoute", routeBody=_ROUTE_BODY, ordered=True),
    # RFC 3329
    ListHeader("Security-Client", "securityClient", secMechanisms=_MECHANISM),
    ListHeader("Security-Server", "securityServer", secMechanisms=_MECHANISM),
    ListHeader("Security-Verify", "securityVerify", secMechanisms=_MECHANISM),
    # RFC 3455, as RFC 7315 revises it
    ListHeader("P-Access-Network-Info", "pAccessNetworkInfo", accessNetSpecs=_TOKEN_BODY),
    ListHeader("P-Associated-URI", "pAssociatedURI", addresses=_ADDRESS_BODY, may_be_empty=True),
    Header("P-Called-Party-ID", "pCalledPartyID", addressField=ADDRESS, cpidParams=PARAMS),
    ListHeader(
        "P-Charging-Function-Addresses",
        "pChargingFunctionAddresses",
        chargeAddrParams=BARE_PARAMETERS,
    ),
    Header("P-Charging-Vector", "pChargingVector", chargeParams=BARE_PARAMETERS),
    ListHeader("P-Visited-Network-ID", "pVisitedNetworkID", vNetworkSpecs=_TOKEN_BODY),
    # RFC 3515, 3891, 3892, 3911, 4488, 4538
    Header("Refer-To", "referTo", "r", addressField=ADDRESS, referToParams=PARAMS),
    Header("Replaces", "replaces", callid=CALL_ID, replacesParams=PARAMS),
    Header("Referred-By", "referredBy", "b", addressField=ADDRESS, referredByParams=PARAMS),
    Header("Join", "join", callid=CALL_ID, joinParams=PARAMS),
    Header("Refer-Sub", "referSub", referSubValue=TOKEN, referSubParams=PARAMS),
    Header("Target-Dialog", "targetDialog", callid=CALL_ID, tdParams=PARAMS),
    # RFC 3841
    ListHeader("Accept-Contact", "acceptContact", "a", acValues=_TOKEN_BODY),
    ListHeader("Reject-Contact", "rejectContact", "j", rcValues=_TOKEN_BODY),
    ListHeader("Request-Disposition", "requestDisposition", "d", directives=TOKEN),
    # RFC 4028
    Header("Session-Expires", "sessionExpires", "x", deltaSec=NUMBER, seParams=PARAMS),
    Header("Min-SE", "minSE", deltaSec=NUMBER, minSeParams=PARAMS),
    # RFC 4412, 5009, 5373, 5393, 5502, 5626, 5806
    ListHeader("Resource-Priority", "resourcePriority", rValues=TOKEN),
    ListHeader("P-Early-Media", "pEarlyMedia", emParams=TOKEN, may_be_empty=True, ordered=True),
    Header("Answer-Mode", "answerMode", answerModeValue=TOKEN, answerModeParams=PARAMS),
    Header("Priv-Answer-Mode", "privAnswerMode", answerModeValue=TOKEN, answerModeParams=PARAMS),
    Header("Max-Breadth", "maxBreadth", breadth=NUMBER),
    Header("P-Served-User", "pServedUser", addressField=ADDRESS, servedUserParams=PARAMS),
    Header("Flow-Timer", "flowTimer", deltaSec=NUMBER),
    ListHeader("Diversion", "diversion", addresses=_ADDRESS_BODY, ordered=True),
    # RFC 6050, 6086, 6442, 6809
    ListHeader("P-Asserted-Service", "pAssertedService", serviceIds=WORD),
    ListHeader("P-Preferred-Service", "pPreferredService", serviceIds=WORD),
    Header("Info-Package", "infoPackage", packageName=TOKEN, packageParams=PARAMS),
    ListHeader("Recv-Info", "recvInfo", infoPackages=_TOKEN_BODY, may_be_empty=True),
    ListHeader("Geolocation", "geolocation", locationValues=_URL_BODY),
    Header("Geolocation-Error", "geolocationError", errorCode=NUMBER, errorParams=PARAMS),
    Header("Geolocation-Routing", "geolocationRouting", routingAllowed=TOKEN),
    ListHeader("Feature-Caps", "featureCaps", fcValues=_TOKEN_BODY),
    # RFC 7044, 7433, 7989, 8224
    ListHeader("History-Info", "historyInfo", addresses=_ADDRESS_BODY, ordered=True),
    ListHeader("User-to-User", "userToUser", uuiValues=_TOKEN_BODY),
    Header("Session-ID", "sessionId", sessid=TOKEN, sessidParams=PARAMS),
    StackedHeader("Identity", "identity", "y", identities=_TOKEN_BODY),
    # The body: RFC 2045, 3261, 8262
    Header(
        "Content-Disposition", "contentDisposition", dispositionType=TOKEN, dispositionParams=PARAMS
    ),
    ListHeader("Content-Encoding", "contentEncoding", "e", contentCoding=TOKEN, ordered=True),
    Header("Content-ID", "contentId", msgId=VISIBLE),
    ListHeader("Content-Language", "contentLanguage", languageTag=TOKEN),
    Header("Content-Transfer-Encoding", "contentTransferEncoding", mechanism=TOKEN),
    Header("Content-Type", "contentType", "c", mediaType=MEDIA_TYPE, mediaParams=PARAMS),
    Header("Content-Length", "contentLength", "l", len=NUMBER),
)

BY_FIELD = {header.field: header for header in HEADERS}
BY_NAME = {
    name.lower(): header for header in HEADERS for name in (header.name, header.compact) if name
}
"""By long and compact name, in lower case."""

UNDEFINED = "undefinedHeader_List"
"""The field for all other headers, and for malformed ones."""


def canonical(name: str) -> str:
    """The same string for every spelling of a header's name."""
    name = name.lower()
    return BY_NAME[name].name.lower() if name in BY_NAME else name
