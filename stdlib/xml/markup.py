"""Tags, prefixes and escapes. The text is put together here, because lxml would take away the
namespace declarations of a wildcard's element, and it would not decode to the same string."""

import re
from functools import lru_cache
from itertools import count, zip_longest

from lxml import etree

from pyttcn.stdlib.xml.documents import XML, split_name

_FORBIDDEN = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_IN_TEXT = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"}
_TEXT = str.maketrans(_IN_TEXT)
_ATTRIBUTE = str.maketrans(_IN_TEXT | {'"': "&quot;", "\n": "&#10;", "\t": "&#9;"})


class DefaultNamespaceError(Exception):
    """A name with no namespace came up, so the document can have no default namespace."""


class Prefixes:
    """Those that the root element declares."""

    def __init__(self, stated: dict[str | None, str]) -> None:
        self._namespaces = dict(stated)
        self._prefixes = {uri: prefix for prefix, uri in reversed(stated.items()) if prefix}

    def qname(self, namespace: str, local: str, wish: str = "") -> str:
        """For an element's name, or for a value."""
        if not namespace:
            self.require_no_default()
        if namespace == self._namespaces.get(None):
            return _name(local)
        return self.attribute(namespace, local, wish)

    def attribute(self, namespace: str, local: str, wish: str = "") -> str:
        if not namespace:
            return _name(local)
        if namespace not in self._prefixes and namespace != XML:
            numbered = (f"ns{each}" for each in count())
            if not wish or wish in self._namespaces:
                wish = next(each for each in numbered if each not in self._namespaces)
            self._namespaces[wish], self._prefixes[namespace] = namespace, wish
        return f"{self._prefixes.get(namespace, 'xml')}:{_name(local)}"

    def require_no_default(self) -> None:
        if None in self._namespaces:
            raise DefaultNamespaceError

    def declarations(self) -> dict[str, str]:
        pairs = self._namespaces.items()
        return {f"xmlns:{_name(prefix)}" if prefix else "xmlns": uri for prefix, uri in pairs}


class Markup:
    """One element that is being written. Its methods raise `ValueError`."""

    def __init__(self, tag: str, prefixes: Prefixes) -> None:
        self._name = prefixes.qname(*split_name(tag))
        self.attributes: dict[str, str] = {}
        self.children: list[str] = []
        """As XML."""
        self.texts = [""]
        """What stands before the first child, and after each."""

    def finished(self, declarations: dict[str, str] | None = None) -> str:
        if len(self.texts) > len(self.children) + 1:
            raise ValueError(
                f"<{self._name}> has {len(self.texts)} embedded strings,"
                f" and its {len(self.children)} elements leave room for {len(self.children) + 1}"
            )
        pairs = ((declarations or {}) | self.attributes).items()
        start = self._name + "".join(f' {k}="{_escaped(v, _ATTRIBUTE)}"' for k, v in pairs)
        pieces = zip_longest(self.texts, self.children, fillvalue="")
        content = "".join(_escaped(text, _TEXT) + child for text, child in pieces)
        return f"<{start}>{content}</{self._name}>" if content else f"<{start}/>"


def _escaped(text: str, table: dict[int, str]) -> str:
    if found := _FORBIDDEN.search(text):
        raise ValueError(f"XML has no character U+{ord(found[0]):04X}")
    return text.translate(table)


@lru_cache(maxsize=4096)
def _name(local: str) -> str:
    if local.startswith("{"):
        raise ValueError(f"Invalid tag name {local!r}")
    return etree.QName(local).localname
