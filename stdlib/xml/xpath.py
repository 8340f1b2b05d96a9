"""XPath 1.0 on XML text, for the module XML."""

from functools import lru_cache
from typing import Any

from lxml import etree

from pyttcn.interpreter.plugin import DecodeError, Difference, Matcher, PluginError, Type, trusted
from pyttcn.stdlib.xml.documents import XML, Element, parse, split_name


class _Query:
    def __init__(self, expression: str, namespaces: str) -> None:
        self.expression = expression
        bindings = [word.partition("=") for word in namespaces.split()]
        if not all(prefix and uri for prefix, _, uri in bindings):
            raise PluginError(f"bad namespaces {namespaces!r}: expected prefix=URI prefix=URI ...")
        self._prefixes = {prefix: uri for prefix, _, uri in bindings}
        try:
            self._compiled = etree.XPath(expression, namespaces=self._prefixes, regexp=False)
        except (etree.XPathError, ValueError) as error:
            raise PluginError(f"bad XPath {expression!r}: {error}") from None

    def run(self, xml: str) -> Any:
        root = parse(xml)
        if not self._prefixes:
            _drop_namespaces(root)
        try:
            return self._compiled(root)
        except etree.XPathError as error:
            raise PluginError(f"bad XPath {self.expression!r}: {error}") from None


_query = lru_cache(maxsize=256)(_Query)


def _drop_namespaces(root: Element) -> None:
    for element in root.iter():
        element.tag = split_name(element.tag)[1]
        for name, text in element.items():
            namespace, local = split_name(str(name))
            # The prefix xml needs no binding, so @xml:lang stays as it is.
            if namespace not in ("", XML):
                del element.attrib[name]
                element.set(local, element.get(local, str(text)))


def _text(result: Any) -> str:
    if isinstance(result, bool):
        return str(result).lower()
    if isinstance(result, float):
        return str(int(result)) if result.is_integer() else str(result)
    if isinstance(result, tuple):  # a namespace node: its prefix and URI
        return str(result[1])
    return str(result) if isinstance(result, str) else "".join(result.itertext())


class _LikeXPath(Matcher):
    def __init__(self, query: _Query) -> None:
        self._query = query

    def matches(self, value: Any, of: Type) -> bool:
        try:
            result = self._query.run(value)
        except DecodeError:
            return False
        return bool(result) and result == result  # NaN is false in XPath

    def describe(self, of: Type) -> str:
        return f"XML with {self._query.expression}"

    def differences(self, value: Any, of: Type) -> list[Difference]:
        return [Difference((), self.describe(of), f_xml_fault(value) or " ".join(value.split()))]


@trusted
def like_xpath(xpath: str, namespaces: str) -> Matcher:
    return _LikeXPath(_query(xpath, namespaces))


@trusted
def f_xpath(xml: str, xpath: str, namespaces: str) -> str:
    return next(iter(f_xpath_all(xml, xpath, namespaces)), "")


@trusted
def f_xpath_all(xml: str, xpath: str, namespaces: str) -> list[str]:
    result = _query(xpath, namespaces).run(xml)
    return [_text(each) for each in (result if isinstance(result, list) else [result])]


@trusted
def f_xml_fault(xml: str) -> str:
    try:
        parse(xml)
    except DecodeError as error:
        return str(error)
    return ""
