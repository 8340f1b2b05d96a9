"""Documents of a schema. What decodes must fit its type, and encode to what decodes the same."""

from functools import cache
from pathlib import Path

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.interpreter.plugins.validation import wrong_value
from pyttcn.stdlib.xml.codec import XmlCodec
from support.schemas import program_of

WORDS = [
    *(f"<{e}></{e}>".encode() for e in "word price limit size kind count other chair pair".split()),
    *(b' i:nil="true"', b' i:type="guest"', b' i:type="s:byte"', b' xmlns=""', b' xmlns:x="y"'),
    *b"<!DOCTYPE <![CDATA[ ]]> <!-- --> <?p?> &#13; &amp; NaN -0 xml:lang".split(),
]
_START = (
    ' xmlns="urn:m" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"'
    ' xmlns:s="http://www.w3.org/2001/XMLSchema"'
)


def seeds():
    yield (
        f'<values{_START} xml:lang="en"><word> a </word><price>1.50</price><code>007</code>'
        '<limit i:type="s:string">7</limit><kind>s:int</kind><count i:nil="true"/>'
        '<other a="1">x<y/></other><size>1</size><day>2020-01-01</day></values>'
    ).encode()
    yield (
        f'<meeting{_START} s:a="b">a<chair i:type="guest" host="b"><uri>c</uri></chair>'
        '<pair>1</pair><pair>2</pair><x:a xmlns:x="urn:x"><b/></x:a>z</meeting>'
    ).encode()


@cache
def _types():
    program = program_of(Path(__file__).parents[1] / "stdlib" / "xml", "urn_m")
    return [program.type(f"urn_m.{each}") for each in ("Values", "Meeting")]


def check(data):
    codec = XmlCodec()
    for of in _types():
        try:
            value, _ = codec.decode(data, of)
        except DecodeError:
            continue
        if wrong_value(value, of) is None:
            assert codec.decode(codec.encode(value, of), of)[0] == value
