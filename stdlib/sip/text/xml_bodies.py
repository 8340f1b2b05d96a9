"""The external functions of SIP_XML, where each is described."""

from typing import Any

from pyttcn.interpreter.plugin import Matcher, Reference, Type, trusted, with_types
from pyttcn.stdlib.sip.codec.bodies import is_xml_type
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.xml.typed_documents import LikeXml, decode_first, encode


def _documents(body: Any, may_be_xml: bool = True) -> list[str | bytes]:
    if not isinstance(body, dict):
        return []
    if "mimeMessageBody" in body:
        parts = body["mimeMessageBody"]["mimePartList"]
        return [each for part in parts for each in _documents(part["body"], _says_xml(part))]
    if "xmlBody" in body:
        return [body["xmlBody"]]
    data = body.get("commonBinary")
    return [data] if data and may_be_xml and not _is_utf_8(data) else []


def _says_xml(part: Record) -> bool:
    return is_xml_type(part["header"].get("contentType", {}).get("typeAndSubtype", ""))


def _is_utf_8(data: bytes) -> bool:
    """XML in another encoding arrives as octets. UTF-8 does so only if its type is not XML."""
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


@trusted
@with_types
def mw_xml(template: Any, of: Type) -> Matcher:
    return LikeXml(template, of, _documents)


@with_types
def m_xml(template: Any, of: Type) -> Record:
    return {"xmlBody": encode(template, of)}


@with_types
def m_xml_part(media_type: str, template: Any, of: Type) -> Record:
    content_type = {"fieldName": "MIME_CONTENT_TYPE_E", "typeAndSubtype": media_type}
    return {"header": {"contentType": content_type}, "body": m_xml(template, of)}


@with_types
def f_xml_body(body: Any, result: Reference, of: Type) -> bool:
    return decode_first(_documents(body), result, of)
