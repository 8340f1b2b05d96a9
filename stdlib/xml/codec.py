"""The codec for `with { encode "XML" }`."""

from typing import Any

from pyttcn.interpreter.plugin import Codec, Type
from pyttcn.stdlib.xml.documents import parse
from pyttcn.stdlib.xml.layout import root_of
from pyttcn.stdlib.xml.reading import read_document
from pyttcn.stdlib.xml.writing import write_document


class XmlCodec(Codec):
    def encode(self, value: Any, of: Type) -> bytes:
        return write_document(root_of(of), value)

    def decode(self, data: bytes, of: Type) -> tuple[Any, int]:
        return read_document(root_of(of), parse(data)), len(data)
