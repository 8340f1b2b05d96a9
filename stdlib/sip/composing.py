"""Messages that follow from another one alone, with no dialog."""

from pyttcn.interpreter.plugin import SocketAddress
from pyttcn.stdlib.sip.codec.headers import UNDEFINED
from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.start_lines import LABELS
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.fields import sequence_header, to_tag, with_parameter
from pyttcn.stdlib.sip.malformed import as_it_came, party
from pyttcn.stdlib.sip.phrases import phrase

MAX_FORWARDS = {"fieldName": "MAX_FORWARDS_E", "forwards": 70}


def request_line(method: str, uri: Record) -> Record:
    return {"method": LABELS[method], "requestUri": uri, "sipVersion": "SIP/2.0"}


def request_uri(uri: Record) -> Record:
    """Without what a Request-URI may not have (clause 19.1.5)."""
    bare = {"scheme": uri["scheme"], "components": uri["components"]}
    params = [each for each in uri.get("urlParameters", ()) if each["id"].lower() != "method"]
    return {**bare, "urlParameters": params} if params else bare


def within_transaction(request: Record, method: str, refusal: Record | None = None) -> Record:
    """A request's CANCEL (clause 9.1), or the ACK of its refusal (clause 17.1.1.3)."""
    given = request["msgHeader"]
    kept = ("fromField", "callId", "route")
    headers = {field: given[field] for field in kept if field in given}
    headers["maxForwards"] = MAX_FORWARDS
    if "via" in given:
        headers["via"] = {**given["via"], "viaBody": given["via"]["viaBody"][:1]}
    if "cSeq" in given:
        headers["cSeq"] = sequence_header(given["cSeq"]["seqNumber"], method)
    with_to = refusal["msgHeader"] if refusal and party(refusal["msgHeader"], "toField") else given
    if "toField" in with_to:
        headers["toField"] = with_to["toField"]
    add_lines(
        headers, as_it_came(given, "fromField", "From") + as_it_came(with_to, "toField", "To")
    )
    line = request_line(method, request["requestLine"]["requestUri"])
    return {"requestLine": line, "msgHeader": headers}


def response_to(request: Record, status: int, tag: str | None) -> Record:
    """Clause 8.2.6. The tag is used only if the request has none."""
    given = request["msgHeader"]
    copied = ("via", "fromField", "toField", "callId", "cSeq")
    headers = {field: given[field] for field in copied if field in given}
    if status == 100:
        if "timeStamp" in given:
            headers["timeStamp"] = given["timeStamp"]
    elif tag and "toField" in given and to_tag(given) is None:
        to = given["toField"]
        headers["toField"] = {**to, "toParams": with_parameter(to.get("toParams"), "tag", tag)}
    if UNDEFINED in given:
        tag = None if status == 100 or to_tag(given) is not None else tag
        lines = as_it_came(given, "fromField", "From") + as_it_came(given, "toField", "To", tag)
        add_lines(headers, lines)
    line = {"sipVersion": "SIP/2.0", "statusCode": status, "reasonPhrase": phrase(status)}
    return {"statusLine": line, "msgHeader": headers}


def add_lines(headers: Record, lines: list[Record]) -> None:
    if lines:
        headers[UNDEFINED] = [*headers.get(UNDEFINED, ()), *lines]


def with_source(response: Record, source: SocketAddress) -> Record:
    """Tell the client in its Via where the request came from (clause 18.2.1, RFC 3581)."""
    via = response["msgHeader"].get("via")
    if not via or not via["viaBody"]:
        return response
    top, *others = via["viaBody"]
    params = top.get("viaParams")
    if find(params, "rport") == "":
        params = with_parameter(params, "rport", str(source[1]))
    elif top["sentBy"]["host"] == source[0] or find(params, "received"):
        return response
    top = {**top, "viaParams": with_parameter(params, "received", source[0])}
    return with_headers(response, via={**via, "viaBody": [top, *others]})


def with_headers(message: Record, **headers: Record) -> Record:
    return {**message, "msgHeader": {**message["msgHeader"], **headers}}
