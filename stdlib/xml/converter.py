"""`ttcn convert` for an XML schema."""

import re

from pyttcn.interpreter.plugin import Conversion, Converter, Script, translate_schema

_IGNORED = re.compile(rb"<!--.*?(?:-->|\Z)|\0", re.DOTALL)
_ROOT = re.compile(rb"<(?![?!])(?:[^\s:>]*+:)?([^\s:/>]*)")


class SchemaConverter(Converter):
    kind = "an XML schema"

    def recognises(self, path: str, start: bytes) -> bool:
        if path.lower().endswith(".xsd"):
            return True
        # Without its zeros, UTF-16 reads as ASCII.
        root = _ROOT.search(text := _IGNORED.sub(b"", start.replace(b"\0", b"")))
        return bool(root and root[1] == b"schema" and b"/2001/XMLSchema" in text)

    def convert(self, conversion: Conversion) -> Script:
        return translate_schema(conversion.path)
