"""What each predefined function takes and does, for the reference page and the prompt's help.

The signatures come from the checker's tables. A new function needs a description here, in Markdown.
"""

from pyttcn.dsl.checker.values import predefined as checker

DESCRIPTIONS = {
    "Converting numbers": {
        "int2char": "Returns the character with this code, which must be from 0 to 127.",
        "int2unichar": "Returns the Unicode character with this code point.",
        "int2bit": "Writes a number that is not negative as `length` bits.",
        "int2hex": "Writes a number that is not negative as `length` hexadecimal digits.",
        "int2oct": "Writes a number that is not negative as `length` octets, the highest first.",
        "int2str": "Writes an integer in decimal.",
        "int2float": "Converts an integer to a float.",
        "float2int": "Converts a float to an integer by dropping its fraction.",
        "float2str": "Writes a float with six decimals, and an exponent outside 1E-4 to 1E10.",
        "enum2int": "Returns the number of an enumerated value.",
        "int2enum": "Sets the variable `outpar` to the enumerated value that has this number.",
    },
    "Converting text": {
        "char2int": "Returns the code of a single character.",
        "char2oct": "Returns the codes of the characters, one octet for each.",
        "unichar2int": "Returns the code point of a single Unicode character.",
        "unichar2char": "Converts text that has only ASCII characters to a charstring.",
        "unichar2oct": "Encodes text in UTF-8 or another [string encoding](#string-encodings).",
        "str2int": "Reads a decimal integer, which may have a minus sign.",
        "str2float": "Reads a float.",
        "str2bit": "Reads text that consists of binary digits.",
        "str2hex": "Reads text that consists of hexadecimal digits.",
        "str2oct": "Reads pairs of hexadecimal digits, so `\"4869\"` gives `'4869'O`.",
    },
    "Converting binary strings": {
        "bit2int": "Reads the bits as a number without a sign.",
        "bit2hex": "Groups the bits in fours, adding zeros on the left as needed.",
        "bit2oct": "Groups the bits in eights, adding zeros on the left as needed.",
        "bit2str": "Writes the bits as text.",
        "hex2int": "Reads the digits as a number without a sign.",
        "hex2bit": "Returns four bits for each digit.",
        "hex2oct": "Groups the digits in pairs, adding a zero on the left if their count is odd.",
        "hex2str": "Writes the digits as text.",
        "oct2int": "Reads the octets as a number without a sign, the highest first.",
        "oct2bit": "Returns eight bits for each octet.",
        "oct2hex": "Returns two hexadecimal digits for each octet.",
        "oct2str": "Writes the octets in hexadecimal, so `'4869'O` gives `\"4869\"`.",
        "oct2char": "Reads the octets as ASCII characters, so `'4869'O` gives `\"Hi\"`.",
        "oct2unichar": "Decodes text from UTF-8 or another [string encoding](#string-encodings).",
    },
    "Strings and lists": {
        "lengthof": "Returns the number of elements in a string, a list or a map.",
        "sizeof": "Returns the number of fields that are present in a record or a set.",
        "substr": "Returns `count` elements of a string or a list, starting at `index`.",
        "replace": "Returns a copy in which `repl` replaces `len` elements, starting at `index`.",
        "regexp": "Matches the whole text against a TTCN-3 pattern and returns what the group"
        ' `groupno` matched, counting from 0, or `""` if the text does not match.',
    },
    "Examining values and templates": {
        "ispresent": "Tells whether an optional field is present.",
        "ischosen": "Tells whether a union holds this alternative, as in `ischosen(body.xmlBody)`.",
        "isbound": "Tells whether a variable or a field is at least partly initialized.",
        "isvalue": "Tells whether a template is one complete value, with no matching mechanism.",
        "istemplatekind": "Tells whether a template uses the matching mechanism that `kind` names,"
        ' such as `"list"`, `"range"`, `"pattern"` or `"?"`.',
        "conjunct": "Makes a template that matches only what all of the given templates match.",
    },
    "Showing values as text": {
        "any2unistr": "Returns a value or a template as `log` shows it, or in TTCN-3 notation if"
        " `format` is not empty.",
        "log2str": "Returns the text that `log` would show for the same arguments.",
        "string2ttcn": "Reads a value or a template from text, and assigns it to a variable.",
        "ttcn2string": "Returns a value or a template in TTCN-3 notation.",
    },
    "Encoding and decoding": {
        "encvalue": "Encodes a value with the [codec](#codecs) of its type, and returns bits.",
        "encvalue_o": "Encodes a value as octets, and sets `bit_length` to the number of bits.",
        "encvalue_unichar": "Encodes a value, and returns the result as text.",
        "decvalue": "Decodes a value from the start of the bits, and returns a [status](#codecs).",
        "decvalue_o": "Does the same as `decvalue`, for octets.",
        "decvalue_unichar": "Does the same as `decvalue`, for text.",
        "get_stringencoding": "Returns the string encoding that a byte-order mark names; with no"
        ' mark, it returns `"UTF-8"` for valid UTF-8 text and otherwise `"<unknown>"`.',
        "remove_bom": "Removes a byte-order mark from the start, if there is one.",
        "encode_base64": "Encodes octets in Base64, in lines of 76 characters if `use_linebreaks`"
        " is true.",
        "decode_base64": "Decodes Base64 text, ignoring line breaks.",
    },
    "Other functions": {
        "rnd": "Returns a random number from 0.0 to below 1.0; a `seed` restarts this component's"
        " sequence of numbers.",
        "testcasename": 'Returns the name of the running test case, or `""` in a control part.',
        "hostid": 'Returns `"127.0.0.1"`, or `"::1"` if `idkind` is `"Ipv6"`.',
        "refers": "Returns a function, an altstep or a test case as a value, to call with `apply`.",
    },
}

# The checker works out the types of these from the arguments. Each has the result, then the types
# of the parameters.
_OPEN_TYPES = {
    "lengthof": "integer, string or list",
    "sizeof": "integer, record or set",
    **dict.fromkeys(("ispresent", "ischosen", "isbound", "isvalue"), "boolean, any type"),
    "istemplatekind": "boolean, any type, charstring",
    "substr": "the type of inpar, string or list, integer, integer",
    "replace": "the type of inpar, string or list, integer, integer, string or list",
    "regexp": "the type of inpar, character string, pattern, integer",
    "enum2int": "integer, enumerated",
    "int2enum": ", integer, out enumerated",
    "any2unistr": "universal charstring, any type, universal charstring",
    "string2ttcn": ", charstring, inout any type",
    "ttcn2string": "charstring, any type",
    "refers": "a reference, function or altstep or testcase",
}
_CARRIERS = {"": "bitstring", "_o": "octetstring", "_unichar": "universal charstring"}


def signature(name: str) -> tuple[str, list[str]]:
    """The result and the parameters. One that may be left out is in square brackets."""
    result, parameters = _signature(name)
    return result, [f"[{each[:-1]}]" if each.endswith("?") else each for each in parameters]


def _signature(name: str) -> tuple[str, list[str]]:
    """A `?` ends a parameter that may be left out."""
    if name in checker._SIGNATURES:
        result, *formals = checker._SIGNATURES[name].split()
        pairs = [each.split(":") for each in formals]
        return checker._SHORT[result].kind, [
            f"{checker._SHORT[of.rstrip('?')].kind} {formal}{'?' * of.endswith('?')}"
            for formal, of in pairs
        ]
    if name in checker._POLYMORPHIC:
        result, *types = _OPEN_TYPES[name].split(", ")
        formals = checker._POLYMORPHIC[name][1].split()
        return result, [f"{of} {formal}" for of, formal in zip(types, formals, strict=True)]
    if name in ("log2str", "conjunct"):
        return "charstring" if name == "log2str" else "a template", ["item", "..."]
    return _codec_signature(name)


def _codec_signature(name: str) -> tuple[str, list[str]]:
    carrier = _CARRIERS[name[len("encvalue") :]]
    options = ["charstring string_serialization?"] * name.endswith("_unichar")
    options += [f"universal charstring {e}?" for e in (f"{name[:3]}oding_info", "dynamic_encoding")]
    options += ["out integer bit_length?"] * (name == "encvalue_o")
    if name.startswith("enc"):
        return carrier, ["any type inpar", *options]
    return "integer", [f"inout {carrier} encoded_value", "out any type decoded_value", *options]
