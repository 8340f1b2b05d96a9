"""The table of SIP headers, from the codec's table and the types in SIP_Types.ttcn."""

from definitions import read

from pyttcn.dsl.syntax import definitions as syntax
from pyttcn.dsl.syntax.nodes import Node
from pyttcn.stdlib.sip.codec.headers import HEADERS

_INTRODUCTION = """\
# SIP headers

A `Request` or `Response` keeps its headers in the field `msgHeader`, whose type is `MessageHeader`.
That type has one optional field for each header in the table below. All lines of one header go
into that one field, whether they arrive under the full name or the compact name. For example, the
number in the CSeq header of `v_request` is `v_request.msgHeader.cSeq.seqNumber`.

A header that is not in the table, or that is malformed, goes into the field
`undefinedHeader_List` as a name and a text. You can also write and read any header as text, as
[Messages and bodies](../../how-to/sip-messages.md) shows.

The first field of every header's type is `fieldName`, which has the one value that the table
gives. [SIP message types](sip-types.md) defines the types of the other fields.

| Header | Compact name | Field of `MessageHeader` | Type | `fieldName` | Other fields of the type |
|---|---|---|---|---|---|
"""


def page() -> str:
    module = read("SIP_Types")

    def written(node: Node) -> str:
        return " ".join(module.text[node.start : node.end].split())

    members = {
        each.node.content.name.text: each.node.content.type.members
        for each in module.definitions
        if isinstance(each.node.content.type, syntax.Structure)
    }
    types = {each.name.text: written(each.type) for each in members["MessageHeader"]}
    rows = []
    for header in sorted(HEADERS, key=lambda each: each.name.lower()):
        first, *others = members[types[header.field]]
        fields = ", ".join(
            f"`{written(each.type)} {each.name.text}{' optional' * bool(each.optional)}`"
            for each in others
        )
        compact = f"`{header.compact}`" if header.compact else ""
        rows.append(
            f"| {header.name} | {compact} | `{header.field}` | `{types[header.field]}` "
            f"| `{written(first.allowed.items[0])}` | {fields} |\n"
        )
    return _INTRODUCTION + "".join(rows)
