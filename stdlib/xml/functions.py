"""The external functions of the module XML, where each is described."""

from typing import Any

from pyttcn.interpreter.plugin import Matcher, Reference, Type, trusted, with_types
from pyttcn.stdlib.xml.xpath import f_xml_fault, f_xpath, f_xpath_all, like_xpath

__all__ = ["f_xml_fault", "f_xpath", "f_xpath_all", "like_xpath"]


# The codec is imported late, since many scripts need only XPath.
@trusted
@with_types
def like_xml(template: Any, of: Type) -> Matcher:
    from pyttcn.stdlib.xml.typed_documents import LikeXml

    return LikeXml(template, of, lambda text: [text])


@with_types
def f_xml_encode(template: Any, of: Type) -> str:
    from pyttcn.stdlib.xml.typed_documents import encode

    return encode(template, of)


@with_types
def f_xml_decode(xml: str, result: Reference, of: Type) -> bool:
    from pyttcn.stdlib.xml.typed_documents import decode_first

    return decode_first([xml], result, of)
