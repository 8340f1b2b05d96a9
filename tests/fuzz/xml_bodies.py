"""The library's bodies. Whatever arrives, a typed template either matches it or says why not."""

from functools import cache
from pathlib import Path

from pyttcn.stdlib.xml.codec import XmlCodec
from pyttcn.stdlib.xml.typed_documents import LikeXml
from support.xml_bodies import library_type

WORDS = [b'<x xmlns="urn:v"/>', b' xmlns=""', b" a='1'", b"<!-- -->", b"true", b"&#10;"]
_FOLDER = Path(__file__).parents[1] / "stdlib" / "bodies" / "documents"
_NAMES = ("Reginfo", "Simservs", "ResourceLists", "Ims3gpp")


def seeds():
    return [(_FOLDER / f"{name}.xml").read_bytes() for name in _NAMES]


@cache
def _matchers():
    """Each matches only its seed's value."""
    pairs = zip(map(library_type, _NAMES), seeds(), strict=True)
    return {of: LikeXml(XmlCodec().decode(seed, of)[0], of, lambda e: [e]) for of, seed in pairs}


def check(data):
    for of, matcher in _matchers().items():
        assert matcher.matches(data, of) or matcher.differences(data, of)
