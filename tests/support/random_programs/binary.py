"""Programs that compute with binary strings, most of which keep one length."""

from support.random_programs import Grammar, caught

TYPES = """
type octetstring Pair length (2);
type bitstring Nibble length (4);
type integer Byte (0 .. 255);
type component Node {}
function f_same(octetstring p) return octetstring { log(p); return p }
"""
LOCALS = """
var octetstring pair := '80F1'O, octet := data[0], free := data, unset;
var Pair typed := '1021'O;
var bitstring byte := int2bit(n + 90, 8);
var Nibble nibble := '1001'B;
var hexstring digits := 'A5C'H;
var Byte k := 1;
"""
SEEN = "log(pair, octet, free, typed, byte, nibble, digits, k)"
RULES = {
    "index": ["0", "1", "i", "i", "n", "n - 1", "k mod 4"],
    "move": ["<< <places>", ">> <places>", "<@ <places>", "@> <places>"],
    "places": ["0", "1", "1", "3", "9", "n"],
    "bitwise": ["and4b", "or4b", "xor4b"],
    "pair": [
        *("pair", "pair", "typed", "", "(<pair> <bitwise> <pair>)", "(<pair> <move>)"),
        *("(<octet> & <octet>)", "(not4b <pair>)", "int2oct(<int> * 99, 2)", "hex2oct(<digits>)"),
        *("bit2oct(<byte> & <nibble>)", "(<pair> xor4b <free>)", "substr(data, <index>, 2)"),
    ],
    "octet": [
        *("octet", "data[i]", "", "pair[<index>]", "typed[<index>]", "bit2oct(<byte>)", "'81'O"),
        *("substr(<pair>, <index>, 1)", "(<octet> <bitwise> <octet>)", "(<octet> <move>)"),
    ],
    "free": ["free", "given", "", "unset", "f_same(<pair>)", "substr(data, <index>, n)", "<pair>"],
    "byte": [
        *("byte", "", "oct2bit(<octet>)", "(<byte> <move>)", "(<nibble> & <nibble>)"),
        *("(<byte> <bitwise> '00011101'B)", "(substr(<byte>, 1, 7) & byte[<index>])"),
    ],
    "nibble": ["nibble", "", "substr(<byte>, <index> * 2, 4)", "hex2bit(digits[<index>])"],
    "digits": ["digits", "", "(<digits> <move>)", "(bit2hex(<nibble>) & oct2hex(<octet>))"],
    "int": ["k", "i", "", "oct2int(<pair>)", "oct2int(data[<index>])", "bit2int(<nibble>)"],
    "test": [
        *("<pair> == <pair>", "(<pair> and4b '8000'O) != '0000'O", "byte[<index>] == '1'B"),
        *("<octet> != <octet>", "<pair> == <free>", "<nibble> == <byte>", "given == <pair>"),
        *("match(<pair>, '80?'O)", "hex2int(<digits>) > 999"),
    ],
    "statement": [
        *("pair := <pair>;", "typed := <pair>;", "octet := <octet>;", "byte := <byte>;", ""),
        *("nibble := <nibble>;", "digits := <digits>;", "free := <free>;", "k := <int>;"),
        *("typed := <free>;", "octet[0] := <octet>;", "free := replace(free, <index>, n, <pair>);"),
        "var bitstring bits# := oct2bit(<pair>); pair := bit2oct(bits# <move>);",
        "select (<octet>) { case ('81'O, '00'O) { <statement> } case else { <statement> } }",
        *("if (<test>) { <statement> } else { <statement> }", "if (<test>) { <statement> }"),
    ],
}


def program(seed, testcases=8):
    grammar = Grammar(RULES, seed)
    lines = [TYPES]
    for number in range(testcases):
        turn = " ".join(caught(grammar.text("statement", 4), at) for at in range(6))
        lines.append(f"""
function f_{number}(octetstring data, Pair given, integer n) {{
  {LOCALS} for (var integer i := 0; i < 3; i := i + 1) {{ {turn} {SEEN} }}
}}
testcase tc_{number}() runs on Node {{
  for (var integer n := 0; n < 4; n := n + 1) {{ f_{number}('C3017F'O, '80F1'O, n) }}
}}""")
    return "\n".join(lines)
