"""The documents, and the answer to each request (RFC 4825 clause 8). No I/O."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from lxml import etree

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.xcap import nodes
from pyttcn.stdlib.xcap.refusals import ConflictError, RefusalError
from pyttcn.stdlib.xcap.schemas import USAGES
from pyttcn.stdlib.xcap.selectors import Selector, namespace_of, read_selector
from pyttcn.stdlib.xml.documents import Element, parse

_ELEMENT, _ATTRIBUTE = "application/xcap-el+xml", "application/xcap-att+xml"
_NAMESPACES, _ERROR = "application/xcap-ns+xml", "application/xcap-error+xml"
_SIMSERVS = "application/vnd.etsi.simservs+xml"  # TS 24.623 clause 6.2
_XML_TYPE = re.compile(r"(application|text)/([a-z0-9.+-]+\+)?xml")
_ENCODING = re.compile(r"""\ufeff?<\?xml[^>]*encoding\s*=\s*["']([^"']*)""")
_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


class Request(NamedTuple):
    method: str
    target: str
    content_type: str | None = None
    """None stands for the right one."""
    body: bytes = b""
    if_match: str = ""
    if_none_match: str = ""
    is_own: bool = False
    """Whether the test itself sets the document up."""


class Answer(NamedTuple):
    status: int
    content_type: str = ""
    body: str = ""
    etag: str = ""
    problem: str = ""
    allow: str = ""


class _Document(NamedTuple):
    text: str
    content_type: str
    etag: str
    is_foreign: bool
    """The test stored it in another namespace than its usage's, so that schema does not apply."""


class Server:
    def __init__(self, epoch: str) -> None:
        """`epoch` begins each ETag, since a client may remember those of another test case."""
        self._documents: dict[tuple[str, ...], _Document] = {}
        self._epoch = epoch
        self._changes = 0
        self.own_schemas: dict[str, Callable[[str], str]] = {}
        """By AUID, what tells a document's fault. It replaces the schema that the server has."""

    def reset(self) -> None:
        self._documents.clear()

    def answer(self, request: Request) -> Answer:
        try:
            return self._carry_out(request, read_selector(request.target))
        except ConflictError as error:
            return Answer(409, _ERROR, error.report, problem=str(error))
        except RefusalError as error:
            return Answer(error.status, problem=str(error))

    def _carry_out(self, request: Request, selector: Selector) -> Answer:
        allowed = ["GET"] if selector.wants_namespaces else ["GET", "PUT", "DELETE"]
        if request.method not in allowed:
            return Answer(405, problem="the method is not allowed", allow=", ".join(allowed))
        document = self._documents.get(selector.document)
        if request.method == "PUT":
            return self._put(request, selector, document)
        if document is None:
            raise RefusalError(404, "there is no such document")
        root = parse(document.text)
        content = nodes.read(root, selector) if selector.steps else document.text
        if request.method == "GET" and _names(request.if_none_match, document, weakly=True):
            return Answer(304, etag=document.etag)
        _check_conditions(request, document)
        if request.method == "GET":
            return Answer(
                200, _node_type(selector) or document.content_type, content, document.etag
            )
        if not selector.steps:
            del self._documents[selector.document]
            return Answer(200)
        text = _write(nodes.delete(root, selector))
        return Answer(200, etag=self._keep(selector, document._replace(text=text)))

    def _put(self, request: Request, selector: Selector, document: _Document | None) -> Answer:
        content_type = _check_type(request, selector)
        _check_conditions(request, document)
        try:
            text = request.body.decode()
        except UnicodeDecodeError:
            raise ConflictError("not-utf-8", "the body is not UTF-8") from None
        if not selector.steps:
            namespace = namespace_of(_read_document(text))
            usage = USAGES.get(_auid(selector))
            may_differ = request.is_own or bool(document and document.is_foreign)
            is_foreign = may_differ and usage is not None and namespace != usage.namespace
            etag = self._keep(selector, _Document(text, content_type, "", is_foreign))
            return Answer(200 if document else 201, etag=etag)
        if document is None:
            raise ConflictError("no-parent", "there is no such document")
        root = parse(document.text)
        status = 200 if nodes.exists(root, selector) else 201
        put = nodes.put_attribute if selector.attribute else nodes.put_element
        text = _write(put(root, selector, text))
        return Answer(status, etag=self._keep(selector, document._replace(text=text)))

    def _keep(self, selector: Selector, document: _Document) -> str:
        if fault := self._fault(_auid(selector), document):  # clauses 8.2.5 and 8.4
            raise ConflictError("schema-validation-error", fault)
        self._changes += 1
        etag = f'"{self._epoch}-{self._changes}"'
        self._documents[selector.document] = document._replace(etag=etag)
        return etag

    def _fault(self, auid: str, document: _Document) -> str:
        if auid in self.own_schemas:
            return self.own_schemas[auid](document.text)
        is_known = auid in USAGES and not document.is_foreign
        return USAGES[auid].fault(document.text) if is_known else ""


def _auid(selector: Selector) -> str:
    """The application usage stands after the root, which may have any path (clause 6.2)."""
    auids = [each for each, tree in pairwise(selector.document) if tree in ("users", "global")]
    return next((each for each in auids if each in USAGES), auids[0] if auids else "")


def _node_type(selector: Selector) -> str | None:
    if selector.attribute or selector.wants_namespaces:
        return _ATTRIBUTE if selector.attribute else _NAMESPACES
    return _ELEMENT if selector.steps else None


def _check_type(request: Request, selector: Selector) -> str:
    needed = _node_type(selector)
    if request.content_type is None:
        is_simservs = "simservs.ngn.etsi.org" in selector.document
        return needed or (_SIMSERVS if is_simservs else "application/xml")
    given = request.content_type.partition(";")[0].strip().lower()
    is_document = _XML_TYPE.fullmatch(given) and given not in (_ELEMENT, _ATTRIBUTE, _NAMESPACES)
    if not (given == needed if needed else is_document):
        raise RefusalError(415, f"the body must be {needed or 'an XML document'}, not {given!r}")
    return given


def _read_document(text: str) -> Element:
    if (declared := _ENCODING.match(text)) and declared[1].upper() != "UTF-8":
        raise ConflictError("not-utf-8", f"the document declares {declared[1]}")
    try:
        return parse(text)
    except DecodeError as error:
        raise ConflictError("not-well-formed", str(error)) from None


def _write(root: Element) -> str:
    text = _DECLARATION + etree.tostring(root, encoding="unicode")
    try:
        parse(text)  # It may have grown too deep to be read again.
    except DecodeError as error:
        raise ConflictError("constraint-failure", str(error)) from None
    return text


def _names(condition: str, document: _Document | None, *, weakly: bool = False) -> bool:
    listed = condition.replace("W/", "") if weakly else condition
    tags = {each.strip() for each in listed.split(",")}
    return document is not None and bool(tags & {"*", document.etag})


def _check_conditions(request: Request, document: _Document | None) -> None:
    """Every node has its document's ETag (clause 8.5)."""
    if request.if_match and not _names(request.if_match, document):
        raise RefusalError(412, "If-Match does not name the document's ETag")
    if _names(request.if_none_match, document, weakly=True):
        raise RefusalError(412, "If-None-Match names the document's ETag")
