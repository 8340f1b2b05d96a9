"""Seeded schemas, and seeded values of the TTCN-3 types that they become.

A value is made from its type alone, so a type that allows too much gives an invalid document. The
schemas avoid only what no mapping can read back: two values that have the same document.
"""

from itertools import count

from pyttcn.interpreter.plugin import length_range, subtype_violation
from support.schemas import schema

TEXTS = {
    "string": ["", " a  b\n", "<&\"'>\r\t", "é😀", "abc", "ab-12", "x7"],
    "normalizedString": [" a  b ", ""],
    "token": ["a b", "abc", "ab-12", "x7", ""],
    "NCName": ["a.b", "_é"],
    "NMTOKEN": ["1:a", "b"],
    "anyURI": ["sip:a@b;c=d", "../x"],
    "language": ["en", "de-AT"],
    "dateTime": ["2024-02-29T23:59:59.5+01:00", "1999-01-01T00:00:00Z"],
    "date": ["2024-02-29", "-0044-03-15Z"],
    "time": ["00:00:00", "13:20:00.25-05:00"],
    "duration": ["P1Y", "-PT0.5S", "P1DT2H"],
    "gYearMonth": ["2024-12"],
    "gMonthDay": ["--02-29"],
}
POOLS = {
    "integer": [0, 1, -1, 5, 7, 99, 100, 255, 256, -129, 2**31, -(2**63), 10**20],
    "float": [0.0, 1.5, -2.25, 10.0, 0.125, 99.0, 1e21, 1e-7, float("inf")],
    "boolean": [True, False],
    "octetstring": [b"", b"\0\xff", b"abcd"],
}
BUILT_IN = [*TEXTS, *"integer byte unsignedByte long positiveInteger decimal double".split()]
BUILT_IN += "boolean hexBinary base64Binary QName".split()
RESTRICTIONS = [
    ("string", 'enumeration="On" enumeration="a-b" enumeration="1" enumeration="type"'),
    ("token", 'enumeration="é" enumeration="x"'),
    ("int", 'enumeration="-5" enumeration="07"'),
    ("double", 'enumeration="1.5" enumeration="INF"'),
    ("string", 'minLength="1" maxLength="3"'),
    ("string", r'pattern="[a-z-[y]]{2}-\d+" pattern="x.?"'),
    ("byte", 'minExclusive="0" maxInclusive="99"'),
    ("integer", 'totalDigits="2"'),
    ("unsignedByte", r'pattern="\d{3}"'),
    ("decimal", 'minInclusive="-2.25" maxExclusive="10"'),
    ("hexBinary", 'length="2"'),
]
NAMES = ["item", "Type", "a-b", "x.y", "é", "value", "choice", "content", "attr", "order", "_1"]
OCCURS = ["", "", 'minOccurs="0"', 'maxOccurs="3"', 'minOccurs="0" maxOccurs="unbounded"']
OCCURS += ['minOccurs="2" maxOccurs="2"']


class SchemaMaker:
    """Makes urn:t, which imports and extends urn:u."""

    def __init__(self, random):
        self._random, self._numbers = random, count()
        self._named = {kind: [] for kind in ("simple", "base", "element", "group", "attribute")}

    def files(self, size):
        files = {}
        for prefix in "ut":
            self._prefix, self._globals = prefix, []
            for _ in range(size):
                self._global()
            forms = [f'{e}FormDefault="qualified"' for e in ("element", "attribute") if self._may()]
            if prefix == "t":
                forms.append('xmlns:u="urn:u"')
                self._globals.insert(0, '<xs:import namespace="urn:u" schemaLocation="u.xsd"/>')
            text = schema("\n".join(self._globals), f"urn:{prefix}", " ".join(forms))
            files[f"{prefix}.xsd"] = text.replace("xmlns:t=", f"xmlns:{prefix}=")
        return files

    def _may(self, chance=0.5):
        return self._random.random() < chance

    def _name(self):
        """No two are alike in XML, and many are in TTCN-3."""
        marks = "".join("àáâãäåæçèê"[int(each)] for each in str(next(self._numbers)))
        return self._random.choice(NAMES) + marks

    def _define(self, kind, tag, attributes, content=""):
        name = self._name()
        self._globals.append(f'<xs:{tag} name="{name}" {attributes}>{content}</xs:{tag}>')
        self._named.get(kind, []).append(f"{self._prefix}:{name}")
        return f"{self._prefix}:{name}"

    def _take(self, kind):
        """Each is used once, which keeps the content deterministic."""
        named = self._named[kind]
        return named.pop(self._random.randrange(len(named))) if named else None

    def _global(self):
        match self._random.randrange(6):
            case 0:
                self._define("simple", "simpleType", "", self._simple())
            case 1:
                self._define("group", "group", "", self._group(1, ""))
            case 2:
                self._define("attribute", "attribute", *self._simple_type())
            case 3:
                base = self._define("base", "complexType", "", self._complex(1, is_base=True))
                derived = self._define("", "complexType", "", self._extension(base, 1))
                head = self._define("element", "element", f'type="{base}"')
                self._define("", "element", f'type="{derived}" substitutionGroup="{head}"')
        self._define("element", "element", *self._element_type(2))

    def _simple(self):
        if self._may(0.15):
            return f'<xs:list itemType="xs:{self._random.choice(["int", "NMTOKEN", "date"])}"/>'
        if self._may(0.2):
            inner = (
                '<xs:restriction base="xs:token"><xs:enumeration value="none"/></xs:restriction>'
            )
            inner = f"<xs:simpleType>{inner}</xs:simpleType>"
            return f'<xs:union memberTypes="xs:long xs:date">{inner}</xs:union>'
        base, facets = self._random.choice(RESTRICTIONS)
        written = "".join("<xs:{} value={}/>".format(*e.split("=", 1)) for e in facets.split())
        return f'<xs:restriction base="xs:{base}">{written}</xs:restriction>'

    def _simple_name(self):
        if self._named["simple"] and self._may(0.3):
            return self._random.choice(self._named["simple"])
        return f"xs:{self._random.choice(BUILT_IN)}"

    def _simple_type(self):
        if self._may(0.3):
            return "", f"<xs:simpleType>{self._simple()}</xs:simpleType>"
        return f'type="{self._simple_name()}"', ""

    def _element_type(self, depth):
        nillable = ' nillable="true"' * self._may(0.15)
        if self._may(0.05):
            return 'type="xs:int" fixed="7"', ""
        if depth and self._named["base"] and self._may(0.15):
            return f'type="{self._random.choice(self._named["base"])}"{nillable}', ""
        if not depth or self._may(0.35):
            attributes, content = self._simple_type()
            return attributes + nillable, content
        content = self._complex(depth - 1)
        mixed = ' mixed="true"' * (not content.startswith("<xs:simpleC") and self._may(0.15))
        return (
            nillable,
            f"<xs:complexType{mixed * ('complexC' not in content)}>{content}</xs:complexType>",
        )

    def _attributes(self, has_wildcard):
        found = []
        for _ in range(self._random.randrange(3)):
            use = self._random.choice(["", 'use="required"'])
            if self._may(0.3) and (name := self._take("attribute")):
                found.append(f'<xs:attribute ref="{name}" {use}/>')
            else:
                of, content = self._simple_type()
                use += self._random.choice(["", ' form="qualified"', ' form="unqualified"'])
                name = self._name()
                found.append(f'<xs:attribute name="{name}" {use} {of}>{content}</xs:attribute>')
        wildcard = '<xs:anyAttribute namespace="urn:any" processContents="skip"/>'
        return "".join(found) + wildcard * (has_wildcard and self._may(0.2))

    def _extension(self, base, depth):
        own = self._group(depth, self._random.choice(OCCURS)) + self._attributes(False)
        extension = f'<xs:extension base="{base}">{own}</xs:extension>'
        return f"<xs:complexContent>{extension}</xs:complexContent>"

    def _complex(self, depth, is_base=False):
        kind = 0 if is_base else self._random.randrange(6)
        if kind == 1:
            base = self._simple_name()
            own = f'<xs:extension base="{base}">{self._attributes(True)}</xs:extension>'
            return f"<xs:simpleContent>{own}</xs:simpleContent>"
        if kind == 2:
            elements = (self._element(depth, self._random.choice(OCCURS[:3])) for _ in range(3))
            return f"<xs:all>{''.join(elements)}</xs:all>{self._attributes(True)}"
        if kind == 3 and self._named["base"]:
            return self._extension(self._random.choice(self._named["base"]), depth)
        return self._group(depth, self._random.choice(OCCURS)) + self._attributes(True)

    def _element(self, depth, occurs):
        if self._may(0.2) and (name := self._take("element")):
            return f'<xs:element ref="{name}" {occurs}/>'
        of, content = self._element_type(depth)
        form = self._random.choice(["", "", 'form="qualified"', 'form="unqualified"'])
        return f'<xs:element name="{self._name()}" {of} {form} {occurs}>{content}</xs:element>'

    def _group(self, depth, occurs):
        """It is never empty, and it is plain where one repetition ends and the next begins."""
        is_choice = self._may(0.4)
        particles = [self._element(depth, "")]
        for _ in range(self._random.randrange(3)):
            inner = "" if is_choice else self._random.choice(OCCURS)
            if self._may(0.2) and (name := self._take("group")):
                particles.append(f'<xs:group ref="{name}" {inner}/>')
            elif depth and self._may(0.3):
                particles.append(self._group(depth - 1, inner))
            elif self._may(0.1):
                uri = f"urn:any:{next(self._numbers)}"
                particles.append(f'<xs:any namespace="{uri}" processContents="skip" {inner}/>')
            else:
                particles.append(self._element(depth, inner))
        model = "choice" if is_choice else "sequence"
        return f"<xs:{model} {occurs}>{''.join(particles)}</xs:{model}>"


def random_value(of, random, depth=0):
    last = of.variants[::-1]
    if wildcard := next((e.split("'")[1] for e in last if e.startswith("anyElement")), None):
        return f'<w:x xmlns:w="{wildcard}" a="1"><y>&amp;</y></w:x>'
    if any(each.startswith("anyAttributes") for each in last):
        return ['urn:any a="1 <2>"', 'urn:any b=""']
    if of.kind == "record of":
        least, most = length_range(of)
        return [
            random_value(of.element, random, depth + 1)
            for _ in range(min(least + random.randrange(3), most))
        ]
    if of.kind == "union":
        # A derived type may hold its base, so deep down only the base is chosen.
        name = random.choice(list(of.fields)[: 1 if depth > 8 else None])
        return {name: random_value(of.fields[name], random, depth + 1)}
    if of.kind == "record":
        return _record(of, random, depth)
    built_in = next((each[4:] for each in last if each.startswith("XSD:")), "")
    pool = list(of.labels) or TEXTS.get(built_in) or POOLS[of.kind]
    return random.choice([each for each in pool if subtype_violation(each, of) is None])


def _record(of, random, depth):
    names = [e for e in of.fields if e not in of.optional or random.random() < 0.6]
    value = {name: random_value(of.fields[name], random, depth + 1) for name in names}
    special = iter(of.fields)
    if "embedValues" in of.variants:
        is_nil = "useNil" in of.variants and list(of.fields)[-1] not in value
        value[next(special)] = [] if is_nil else random.choice([[], ["a < b"]])
    if "useOrder" in of.variants:
        order = next(special)
        holder = value.get(list(of.fields)[-1], {}) if "useNil" in of.variants else value
        present = [each for each in of.fields[order].element.labels if each in holder]
        value[order] = random.sample(present, len(present))
    return value
