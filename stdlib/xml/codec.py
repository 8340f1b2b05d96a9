"""The codec for `with { encode "XML" }`."""

from typing import Any

from pyttcn.interpreter.plugin import PluginError, TextCodec, Type
from pyttcn.stdlib.xml.documents import parse
from pyttcn.stdlib.xml.layout import root_of
from pyttcn.stdlib.xml.reading import read_document
from pyttcn.stdlib.xml.writing import write_document

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


class XmlCodec(TextCodec):
    def check_message(self, of: Type) -> None:
        if root_of(of).is_only_a_part:
            raise PluginError(f"{of.short_name} is no XML element, so it cannot be sent by itself")

    def encode_text(self, value: Any, of: Type, info: str = "") -> str:
        root = root_of(of)
        # B.3.29: the argument of encvalue wins over the type's variant.
        options = {"xmlHeader", "noXmlHeader"}.intersection(info.replace(",", " ").split())
        is_bare = "noXmlHeader" in (options or root.instructions.flags)
        return ("" if is_bare else _DECLARATION) + write_document(root, value)

    def decode_text(self, text: str, of: Type) -> tuple[Any, int]:
        return read_document(root_of(of), parse(text)), len(text)

    def decode(self, data: bytes, of: Type) -> tuple[Any, int]:
        """The bytes say what their encoding is."""
        return read_document(root_of(of), parse(data)), len(data)
