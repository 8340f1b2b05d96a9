"""From XML's names to TTCN-3's (clause 5.2.2)."""

import re
from collections.abc import Iterable
from itertools import count

KEYWORDS = frozenset(
    # ES 201 873-1 table A.3
    "action activate address alive all alt altstep and and4b any anytype bitstring boolean break"
    " call case catch char charstring check checkstate clear complement component connect const"
    " continue control create deactivate decmatch default disconnect display do done else encode"
    " enumerated error except exception execute extends extension external fail false float for"
    " friend from function getcall getreply getverdict goto group halt hexstring if ifpresent"
    " import in inconc infinity inout integer interleave kill killed label language length log map"
    " match message mixed mod modifies module modulepar mtc noblock none not not4b not_a_number"
    " nowait null objid octetstring of omit on optional or or4b out override param pass pattern"
    " permutation port present private procedure public raise read receive record recursive rem"
    " repeat reply return running runs select self send sender set setencode setverdict signature"
    " start stop subset superset system template testcase timeout timer to trigger true type union"
    " universal unmap value valueof var variant verdicttype while with xor xor4b"
    # Table A.5: those of the extension packages
    " apply assert at class configuration conjunct cont delta disjunct duration finally finished"
    " history implies inv mode notinv now object onentry onexit par prev realtime seq setstate"
    " static stepsize stream this timestamp until values wait"
    # Annex C: the predefined functions
    " any2unistr bit2hex bit2int bit2oct bit2str char2int char2oct decvalue decvalue_o"
    " decvalue_unichar encvalue encvalue_o encvalue_unichar enum2int float2int get_stringencoding"
    " hex2bit hex2int hex2oct hex2str hostid int2bit int2char int2enum int2float int2hex int2oct"
    " int2str int2unichar isbound ischosen ispresent istemplatekind isvalue lengthof oct2bit"
    " oct2char oct2hex oct2int oct2str oct2unichar regexp remove_bom replace rnd sizeof str2float"
    " str2hex str2int str2oct substr testcasename unichar2int unichar2oct".split()
)


def _letters(name: str) -> str:
    kept = re.sub(r"\W", "", re.sub(r"[ .\-:/]", "_", name), flags=re.ASCII)
    return re.sub("_+", "_", kept).lstrip("_")


def _started(name: str, letter: str) -> str:
    return name if name[:1].isalpha() else letter + name


class Names:
    """Gives out the names of one scope, each different from those before it."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = {
            each[:-1] if each[:-1] in KEYWORDS and each[-1] == "_" else each for each in taken
        }
        self._numbers: dict[str, count[int]] = {}

    def of_module(self, namespace: str) -> str:
        return self._unique(_started(_letters(namespace), "x"))

    def of_type(self, name: str) -> str:
        name = _started(_letters(name).rstrip("_"), "X")
        return self._unique(name[0].upper() + name[1:])

    def of_field(self, name: str, suffix: str = "") -> str:
        """Also for a label."""
        name = _started(_letters(name).rstrip("_"), "x")
        return self._unique(name[0].lower() + name[1:] + suffix)

    def _unique(self, name: str) -> str:
        stem, numbers = name.removesuffix("_"), self._numbers.setdefault(name, count(1))
        while name in self._taken:
            name = f"{stem}_{next(numbers)}"
        self._taken.add(name)
        return f"{name}_" if name in KEYWORDS else name


def quoted(text: str) -> str:
    """As an argument of an encoding instruction."""
    named = {"'": "&apos;", '"': "&quot;", "&": "&amp;"}
    special = re.compile(r"""['"]|&(?=apos;|quot;|amp;|#)|[^ -~\xa1-\ufffd]""")
    return "'{}'".format(special.sub(lambda e: named.get(e[0]) or f"&#{ord(e[0])};", text))


def new_name(ttcn: str, xml: str) -> str:
    """What follows `name as`."""
    if xml and xml == ttcn[0].lower() + ttcn[1:]:
        return "uncapitalized"
    return "capitalized" if xml == ttcn[0].upper() + ttcn[1:] else quoted(xml)


def renaming(ttcn: str, xml: str) -> list[str]:
    return [] if ttcn == xml else [f"name as {new_name(ttcn, xml)}"]
