"""Programs of loops, elements, strings and `inout` arguments, with variables of every storage."""

from support.random_programs import Grammar, caught

TYPES = """
type record of integer List;
type integer Small (0 .. 9);
type octetstring Pair length (2);
type record length (0 .. 4) of Small Short;
type union Either { integer n, List l }
type record Item { integer n, List l, integer o optional, Either e }
type record of Item Items;
type record Table { Items items, Item first optional }
const Item c_item := { 1, { 1, 2, 3 }, omit, { n := 4 } };
type component Node {
  var List vc_list := { 3, 1, 2 };
  var Table vc_table := { { c_item, c_item, c_item }, c_item };
  var integer vc_n := 2;
  var octetstring vc_octets := 'A0B1C2'O;
}
function f_bump(inout integer p) return integer { p := p + 1; return p }
function f_give(out integer p) { p := 2 }
function f_swap(inout integer a, inout integer b) { var integer h := a; a := b; b := h }
function f_next() runs on Node return integer { vc_n := (vc_n + 1) mod 3; return vc_n }
function f_keep(List p) runs on Node return integer { vc_list := p; return 1 }
function f_spoil(inout Item p) { p := { n := -, l := {}, o := 1, e := - } }
function f_both(inout Item a, inout Item b) { a.n := b.n + 1; b.l[0] := a.n; log(a, b) }
function f_filled(out octetstring p, integer n) {
  p := '000000'O;
  for (var integer i := 0; i < 3; i := i + 1) { p[i] := int2oct(i + 7, 1); if (i == n) { return } }
}
"""
LOCALS = """
var integer i := 0, j := 1, k := 2, minus := -1, unset, r_n := 1, r_k := 0;
var List list := { 5, 4, 6, 1 }, copy := list, r_list := { 2, 0, 1 }, gaps := { 1, -, - };
var Items items := { c_item, { 2, { 0 }, 5, { l := { 7, 8 } } }, c_item };
var Item item := c_item;
var Short short := { 1, 2 };
var Small small := 0;
var Pair pair := '1234'O;
var integer array[3] := { 0, 1, 2 }, shifted[1 .. 3] := { 2, 1, 3 };
var octetstring octets := '0102FF80'O, other := octets, octet := '0F'O;
var bitstring bits := '10110'B;
var hexstring digits := 'A5C'H;
var charstring text := "abc";
"""
SEEN = """log(i, j, k, r_n, r_k, list, copy, r_list, gaps, items, item, short, array, shifted,
  octets, other, octet, bits, digits, text, p_list, p_table, p_n, vc_list, vc_table, vc_n,
  vc_octets, small, pair);"""

RULES = {
    "small": ["0", "1", "2"],
    "index": [
        *("i", "j", "k", "<small>", "i", "j", "vc_n", "", "i + 1", "j - 1", "<int> mod 3"),
        *("lengthof(<list>) - 1", "<int>", "<rare>"),
    ],
    "rare": ["minus", "unset", "k + 7", "f_next()", "f_bump(r_n)", "f_keep(<list>)", "j", "i"],
    "list": [
        *("list", "list", "copy", "r_list", "p_list", "vc_list", "item.l", "", "gaps"),
        *("<item>.l", "<item>.e.l"),
    ],
    "items": ["items", "p_table.items", "vc_table.items"],
    "item": ["item", "<items>[<index>]", "<items>[<index>]", "p_table.first", "vc_table.first"],
    "place": [
        *("<list>[<index>]", "<list>[<index>]", "<item>.n", "<item>.o", "<item>.e.n", "r_n"),
        *("array[<variable>]", "shifted[<variable>]", "p_n", "vc_n", "r_k"),
    ],
    "variable": ["i", "j", "k", "vc_n", "j - 1", "i + 1"],
    "int": [
        *("i", "j", "k", "p_n", "r_n", "", "<place>", "<place>", "(<int> + <int>)", "(<int> - k)"),
        *("(<int> * 3 mod 7)", "(<int> / 2)", "(<int> rem 3)", "lengthof(<list>)"),
        *("lengthof(<items>)", "sizeof(<list>)", "oct2int(<octet>)", "oct2int(<octets>) mod 9"),
        *("bit2int(<bits>)", "hex2int(<digits>)", "char2int(text[<index>])", "lengthof(<octets>)"),
        "float2int(int2float(<int>) * 1.5)",
    ],
    "octet": [
        *("octet", "octets[<variable>]", "", "'81'O", "other[<index>]", "vc_octets[<index>]"),
        *("int2oct(<int>, 1)", "int2oct(<int> * 90, 1)", "(<octet> <bitwise> <octet>)"),
        *("(not4b <octet>)", "bit2oct(<bits>)", "substr(<octets>, <index>, 1)", "<octets>"),
    ],
    "octets": [
        *("octets", "other", "vc_octets", "", "<octet>", "(<octets> & <octet>)"),
        *("int2oct(<int> * 9000, 2)", "(substr(<octets>, <index>, 2) <bitwise> 'F00F'O)"),
        *("(<octets> <bitwise> <octets>)", "(int2oct(<int>, 3) <shift> <places>)"),
        *(
            "(not4b hex2oct(int2hex(<int>, 3)))",
            "char2oct(text)",
            "(not4b pair)",
            "('01020304'O xor4b <octets>)",
        ),
    ],
    "bits": [
        *("bits", "bits[<variable>]", "", "int2bit(<int>, 5)", "(<bits> <bitwise> '01101'B)"),
        *("(oct2bit(<octet>) <shift> <places>)", "(not4b <bits>)", "hex2bit(digits[<index>])"),
    ],
    "digits": [
        *("digits", "", "int2hex(<int>, 3)", "(<digits> <bitwise> '0F3'H)", "(not4b <digits>)"),
        *("(oct2hex(<octet>) <shift> <places>)", "bit2hex(int2bit(<int>, 5))"),
    ],
    "bitwise": ["and4b", "or4b", "xor4b"],
    "shift": ["<<", ">>"],
    "places": ["0", "1", "2", "9", "k", "(-1)"],
    "test": [
        *(
            "<int> < <int>",
            "<int> == <int>",
            "j > 0",
            "k >= i",
            "<list>[<index>] > <list>[<index>]",
            "",
        ),
        *("(<test>) and (<test>)", "(<test>) or (<test>)", "ispresent(<item>.o)"),
        *("ischosen(<item>.e.n)", "ispresent(<item>.e.l)", "ischosen(<table>.first.e.l)"),
        *("isvalue(<items>[<index>])", "isbound(<items>[<index>])"),
        *("ispresent(<table>.first.o)", "isbound(<list>[<index>])"),
        *("<octet> == '01'O", "<list> == <list>", "match(<list>, { ?, * })"),
        *("match(<item>, Item:{ <int>, ?, *, ? })", "<call> > 1", "k + <call> > 2"),
    ],
    "call": ["f_item(<item>, <int>)", "f_list(<int>, <list>, <list>)", "f_table(<table>, r_n)"],
    "table": ["p_table", "vc_table"],
    "simple": [
        *("<place> := <int>", "<place> := <int>", "<list>[<index>] := <list>[<index>]"),
        *(
            "list[<index>] := list[<index>]",
            "short[<variable>] := <int>",
            "k := <int>",
            "<list> := <list>",
            "copy := list",
            "<item> := <item>",
        ),
        *("<items>[<index>] := <items>[<index>]", "<item>.o := omit", "<item>.o := <item>.o"),
        *("<items>[<index>] := item", "<items>[<index>] := c_item", "p_table := vc_table"),
        *("octets[<index>] := <octet>", "octets[i] := <octet>", "vc_octets[<index>] := <octet>"),
        *("other := <octets>", "octet := <octet>", "bits := <bits>", "digits := <digits>"),
        *("text[<index>] := int2char(<int> * 30)", "text := oct2char(<octets>)", "j := <int>"),
        *("<call>", "<call>", "<place> := <call>", "k := k + <call>", "f_bump(<place>)"),
        *("f_swap(<list>[<index>], r_n)", "f_swap(<item>.n, <list>[<index>])", "f_give(<place>)"),
        *(
            "f_spoil(<item>)",
            "f_swap(r_list[<index>], r_list[<index>])",
            "f_both(items[i], items[j])",
            "f_swap(p_list[i], p_list[<index>])",
            "f_swap(item.n, item.o)",
            "pair := <octets>",
            "pair := (pair <shift> 1) xor4b <octets>",
            "small := <int> * 2",
            "f_filled(vc_octets, <int>)",
            "log(<item>, <list>[<index>], octets[j])",
        ),
        *("var Item held# := <item>; held#.n := <int>; log(held#)", "var integer n# := <int>"),
    ],
    "statement": [
        *("<simple>;", "", "<simple>;", "<loop>", "<loop>", "if (<test>) { <block> }"),
        "if (<test>) { <block> } else { <block> }",
        "select (<int>) { case (0, 9) { <block> } case ((1 .. !4), (5, 7)) { <block> } }",
        "select union (<item>.e) { case (n) { <block> } case (l) { log(0) } }",
        "select (<item>.o) { case ((1 .. 5)) { <block> } case (omit) { log(0) } }",
    ],
    "block": ["<statement>", "<statement> <statement>"],
    "turn": [
        "<block>",
        "<block>",
        "@try { <block> } @catch (why#) { log(why#) } <statement>",
        "if (<test>) { <jump> } <block>",
    ],
    "jump": ["break", "continue"],
    "limit": ["3", "k", "vc_n", "p_n", "lengthof(<list>)", "lengthof(<items>)", "lengthof(octets)"],
    "bounded": ["fuel := fuel - 1; if (fuel < 0) { break }"],
    "loop": [
        "for (i := 0; i < <limit>; i := i + 1) { <bounded> <turn> }",
        "for (j := <int> mod 4; j >= <small>; j := j - 1) { <bounded> <turn> }",
        "for (var integer n# := 0; n# <= <limit>; n# := n# + 2) { <bounded> i := n#; <turn> }",
        "for (i := 0; i < lengthof(list); i := i + 1) { <bounded> list[i] := <int>; <turn> }",
        "for (i := 0; i < lengthof(items); i := i + 1) { <bounded> f_item(items[i], i); <turn> }",
        "for (i := 0; i < lengthof(octets); i := i + 1) { <bounded> octets[i] := <octet>; <turn> }",
        "while (j > 0 and <test>) { <bounded> <turn> j := j - 1 }",
        "for (i := 0; i < sizeof(list) - 1; i := i + 1) { <bounded> list[i + 1] := k; <turn> }",
        "while (<test>) { <bounded> <turn> }",
        "for (i := 0; i < lengthof(<list>); i := i + 1) { <bounded> if (<test>) { <block> } }",
        "for (i := 0; i < 3; i := i + 1) { k := lengthof(<items>); if (<test>) { <simple> } }",
        "do { <bounded> <turn> } while (<test>);",
    ],
    "on item": [
        *("p.n := p.n + n", "p.l[n mod 4] := n", "p.o := n", "p.e.n := n", "p.e := { l := p.l }"),
        *("f_bump(p.l[n mod 2])", "f_swap(p.l[0], p.l[n mod 3])", "log(p.l)", "p.n := p.o"),
        *("n := f_list(n, p.l, p.l)", "if (n > 1) { return 3 }", "p.n := n", "<reaching>"),
    ],
    "on list": [
        *("p[n mod 3] := q[0]", "p[0] := p[n]", "f_bump(p[n mod 2])", "p[lengthof(p)] := 1"),
        *("for (var integer i# := 1; i# < lengthof(p); i# := i# + 1) { p[i#] := p[i# - 1] }",) * 2,
        *("log(q)", "<reaching>"),
    ],
    "on table": [
        *("n := f_item(p.items[n mod 3], n)", "p.first := p.items[0]", "p.items[1].n := n"),
        "for (var integer i# := 0; i# < lengthof(p.items); i# := i# + 1) {f_item(p.items[i#], 1)}",
        "<reaching>",
    ],
    "reaching": ["log(p)", "log(vc_list, vc_table)", "vc_list[0] := 9", "vc_n := 1", "log(1)"],
}
FUNCTIONS = """
function f_list(integer n, inout List p, List q) runs on Node return integer {
  <on list>; <on list>; return lengthof(p)
}
function f_item(inout Item p, integer n) runs on Node return integer {
  <on item>; <on item>; return p.n
}
function f_table(inout Table p, inout integer n) runs on Node return integer {
  <on table>; <on table>; return n
}
"""
ARGUMENTS = ["list, table, n", "vc_list, vc_table, vc_n", "same, vc_table, n"]


def program(seed, testcases=6):
    grammar = Grammar(RULES, seed)
    lines = [TYPES, grammar.filled(FUNCTIONS)]
    for number in range(testcases):
        kinds = grammar.chance.choices(["statement", "loop"], k=4)
        body = [caught(grammar.text(each), at) + SEEN for at, each in enumerate(kinds)]
        call = f"f_{number}({grammar.chance.choice(ARGUMENTS)})"
        lines.append(f"""
function f_{number}(inout List p_list, inout Table p_table, inout integer p_n) runs on Node {{
  var integer fuel := 40; {LOCALS} {" ".join(body)}
  {grammar.text("statement")}
}}
function f_through_{number}(inout List same) runs on Node {{
  var List list := {{ 1, 2, 0 }}; var Table table := vc_table; var integer n := 2;
  {call}; log(list, table, n, c_item);
}}
testcase tc_{number}() runs on Node {{ f_through_{number}(vc_table.items[0].l) }}""")
    return "\n".join(lines)
